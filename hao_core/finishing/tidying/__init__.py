"""From many short vertical curves to a few of round length, with straight grades between them."""
