"""In a real browser: the time from a drag to the redrawn cost, and the estimate against the exact cost."""

import tempfile
from pathlib import Path

import cyclopts
import numpy as np

from tools.browsing import chromium, editor_page, grab, wait_for

# From the mouse's event until the frame after a new cost has been written.
_TIMING = """() => {
  const [cost, times] = [document.getElementById("cost"), (window.times = [])];
  let [moved, shown] = [0, ""];
  addEventListener("mousemove", (event) => ([moved, shown] = [event.timeStamp, cost.textContent]), true);
  new MutationObserver(() => {
    if (!moved || cost.textContent.replace("≈ ", "") === shown.replace("≈ ", "")) return;
    const since = moved;
    moved = 0;
    requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - since)));
  }).observe(cost, { childList: true });
}"""


def main(study: Path, steps: int = 6) -> None:
    """Drags each intersection point of STUDY in turn, by STEPS of a pixel or two."""
    random, errors = np.random.default_rng(0), []
    with (
        tempfile.TemporaryDirectory() as scratch,
        chromium() as browser,
        editor_page(browser, study.resolve(), "--workspace", scratch) as page,
    ):

        def cost() -> float:
            return float(page.inner_text("#cost").strip("≈ ").replace(",", "") or "nan")

        wait_for(page, "exact")
        page.evaluate(_TIMING)
        for number in range(1, page.locator('.handle[title^="PI"]').count() + 1):
            (x, y), (right, down) = grab(page, f"PI {number}"), random.choice([-2, -1, 1, 2], 2).tolist()
            for step in range(3, 3 + steps):
                page.mouse.move(x + step * right, y + step * down)
                page.wait_for_timeout(300)
            estimate = cost()
            page.mouse.up()
            page.wait_for_selector(
                "body:is([data-standing=exact], [data-standing=failed], [data-standing=infeasible])"
            )
            errors.append(estimate / cost() - 1)
            page.click("#undo")
            wait_for(page, "exact")
        times, misses = page.evaluate("times"), np.abs(errors)[~np.isnan(errors)]
    usual, slow = np.quantile(times, [0.5, 0.9])
    print(f"{len(times)} moves: a median of {usual:.0f} ms, and 9 in 10 within {slow:.0f} ms.")
    print(f"{len(misses)} drops: off by a median of {np.median(misses):.2%}, at most {misses.max():.2%}.")


if __name__ == "__main__":
    cyclopts.run(main)
