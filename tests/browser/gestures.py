"""What the walks do on plots and tabs, and what they ask of every page."""

from tests.builders import rows_of

_FITS_THE_WIDTH = """() => document.documentElement.scrollWidth <= innerWidth &&
    [...document.querySelectorAll(".plot, .table")].filter(part => part.checkVisibility())
        .every(part => part.clientWidth > 350 && part.clientHeight > 200)"""


def click_on(user, plot, x, y):
    place = user.pixel(plot, x, y)
    user.page.mouse.move(place[0] - 1, place[1])
    user.page.wait_for_timeout(120)
    user.page.mouse.click(*place)
    user.settle()


def drag_on(user, plot, start, end):
    user.page.mouse.move(*user.pixel(plot, *start))
    user.page.mouse.down()
    user.page.mouse.move(*user.pixel(plot, *end), steps=5)
    user.page.mouse.up()
    user.settle()


def open_tab(user, label):
    user.page.locator(".tabs").get_by_text(label, exact=True).click()
    user.settle()


def saved_rows(user, where):
    return rows_of(user.download(user.page.locator(where).get_by_role("button", name="CSV")))


def check_on_a_phone(user):
    """Nothing sticks out sideways, and no plot or table collapses."""
    size = user.page.viewport_size
    user.page.set_viewport_size({"width": 390, "height": 800})
    user.page.wait_for_function(_FITS_THE_WIDTH, timeout=30_000)
    user.page.set_viewport_size(size)
