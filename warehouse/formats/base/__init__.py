"""What a format implements, and the parts that several formats share."""
