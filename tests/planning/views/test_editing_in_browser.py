from django.urls import reverse

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
# Whether each of two presses in a row would send the form.
PRESS_TWICE = """form => [1, 2].map(
  () => form.dispatchEvent(new SubmitEvent("submit", { bubbles: true, cancelable: true }))
)"""


def test_a_pasted_block_fills_and_extends_the_grid_and_a_double_click_sends_once(
    page, live_site, client, analyst, ring
):
    client.force_login(analyst)
    session = {"name": "sessionid", "value": client.session.session_key, "url": live_site.url}
    page.context.add_cookies([session])
    page.goto(reverse("segments-edit", args=[ring.pk]))
    block = "east\t1/900\r\nwest\t1/800\t0,04\t0,5\tQuadratic\t9\t0,4\t\t0,001\r\n"
    page.locator("input[value=east]").evaluate(PASTE, block)
    page.get_by_label("Reason for this change").fill("From the survey")
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Runs").click(no_wait_after=True)
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Your changes are saved.").wait_for()
    assert asked == ["beforeunload"], "Leaving asks first, and saving does not."
    _north, east, west = ring.segments.all()
    assert (east.initial_probability, west.initial_probability) == (1 / 900, 1 / 800)
    assert (west.cost_kind, west.cost_per_cm2) == ("quadratic", 0.001)
    page.goto(reverse("segments-edit", args=[ring.pk]))
    assert page.locator("main form").evaluate(PRESS_TWICE) == [True, False]
