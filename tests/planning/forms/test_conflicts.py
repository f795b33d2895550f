"""Two people have the same page open, and both save."""


def cell(segment, name):
    return f"segment-{segment.pk}-{name}"


def test_the_second_sees_what_changed_and_both_edits_survive(visit, ring, manager):
    north, east = ring.segments.all()
    second = visit("segments-edit", ring)
    first = visit("segments-edit", ring, user=manager)
    first.save({cell(north, "rise_cm_per_year"): "0.7"}, reason="New climate figures")
    page = second.send({cell(east, "fixed_cost"): "15"}, reason="Tender")
    assert page.response.status_code == 409
    assert "Segment north, water level rise (cm/year): 0.45 → 0.7" in page.text
    assert "by manager" in page.text
    assert "New climate figures" in page.text
    assert ring.segments.get(pk=east.pk).fixed_cost == 12
    page.save()
    stored = ring.segments.values_list("rise_cm_per_year", "fixed_cost")
    assert list(stored) == [(0.7, 8), (0.6, 15)]


def test_where_both_changed_a_value_the_second_sees_both(visit, ring):
    second = visit("ring-edit", ring)
    visit("ring-edit", ring).save(damage_initial="5000")
    page = second.send(damage_initial="6000", reason="Mine")
    assert "4500 → 5000" in page.text
    assert "you typed 6000" in page.text
    assert page.values["damage_initial"] == "6000"


def test_a_removed_row_stays_removed_unless_the_second_edited_it(visit, ring):
    north, east = ring.segments.all()
    bystander, editor = visit("segments-edit", ring), visit("segments-edit", ring)
    visit("segments-edit", ring).save({cell(north, "remove"): "on"})
    page = bystander.send({cell(east, "alpha"): "0.05"}, reason="Mine")
    assert "Segment north: removed" in page.text
    assert cell(north, "name") not in page.values
    editor.send({cell(north, "alpha"): "0.02"}, reason="Mine").save()
    assert ring.segments.get(name="north").alpha == 0.02


def test_rules_that_both_added_are_both_kept(visit, scenario):
    second = visit("scenario-edit", scenario)
    row = ("standard-new-from_year", "standard-new-max_probability")
    visit("scenario-edit", scenario).save(dict(zip(row, ("2050", "1000"), strict=True)))
    page = second.send(dict(zip(row, ("2075", "2000"), strict=True)), reason="Mine")
    assert "Standard from 2050: added" in page.text
    page.save()
    scenario.refresh_from_db()
    assert [standard["from_year"] for standard in scenario.standards] == [2050, 2075]


def test_edits_of_different_segments_do_not_conflict(visit, ring):
    north, east = (visit("segment-edit", segment) for segment in ring.segments.all())
    north.save(upkeep_share="1%")
    east.save(upkeep_share="2%")
    assert [segment.upkeep_share for segment in ring.segments.all()] == [0.01, 0.02]


def test_a_page_without_a_readable_snapshot_overwrites_nothing(visit, ring):
    page = visit("ring-edit", ring).send(name="Other", seen="damaged", reason="Mine")
    ring.refresh_from_db()
    assert (page.response.status_code, page.values["name"]) == (409, "Other")
    assert ring.name != "Other"
