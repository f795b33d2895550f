"""A result as text for a terminal: the answer first, then the works, the costs and the proof."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from tabulate import tabulate

import solver
from planning import formatting
from planning.files.contents import RingData
from planning.formatting import amount, money, number, percent
from planning.management.terminal import printable
from planning.operations.standards.verdicts import verdict_by_code
from planning.presentation import PlanReport, caveats
from planning.presentation.verdicts import VerdictReport
from planning.standards import STANDARD_YEAR

WIDTH = 100
METHODS = {
    "highs": "HiGHS",
    "search": "the search",
    "dynamic_programming": "dynamic programming",
    "linear_programme": "a linear programme",
}


def progress_text(progress: solver.Progress) -> str:
    parts = [f"{progress.seconds:.1f} s", progress.phase]
    if progress.objective is not None:
        parts.append(f"best plan {amount(progress.objective)}")
    if progress.gap is not None:
        parts.append(f"gap {percent(progress.gap, 2)}")
    return ", ".join(parts)


def plan_text(
    document: solver.Document, result: solver.Result, ring: RingData | None = None
) -> str:
    """The ring's code and trajectories find its legal standards."""
    if not result.has_plan:
        return _without_plan(result)
    total = f"The total cost is {money(result.objective)}, in present value."
    plan = PlanReport(document, result.works)
    return _page(
        result,
        _paragraph(_answer(result, total)),
        "\n".join(map(_paragraph, _safety(plan, ring))),
        _works(result.works),
        _costs(plan, result),
        _mechanisms(document, result.works),
        "\n".join(map(_paragraph, _findings(plan, result))),
    )


def robust_text(result: solver.RobustResult) -> str:
    if not result.has_plan:
        return _without_plan(result)
    kind = "mean" if result.criterion == "mean-regret" else "largest"
    total = (
        f"The plan's {kind} regret is {money(result.objective)}, and its mean cost "
        f"{money(result.mean_cost)}, in present value."
    )
    return _page(
        result,
        _paragraph(_answer(result, total)),
        _works(result.works),
        _regrets(result.futures),
        _paragraph(
            "Amounts are in millions. A future's regret is what this plan costs there, less what "
            "that future's own best plan costs. The works are priced in the first future."
        ),
    )


def _title(result: solver.Result) -> str:
    name = printable(result.name)
    return f"{name}\n{'=' * min(len(name), WIDTH)}\n"


def _without_plan(result: solver.Result) -> str:
    exists = "No plan exists." if result.status == "infeasible" else "No plan was found."
    return _title(result) + _paragraph(f"{exists} {result.reason or ''}")


def _page(result: solver.Result, *blocks: str) -> str:
    proof = "\n".join(map(_paragraph, _proof(result)))
    warnings = (_paragraph(f"Warning: {warning}") for warning in result.warnings)
    return _title(result) + "\n\n".join(filter(None, [*blocks, proof, *warnings]))


def _paragraph(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH)


def _table(rows: Iterable[Sequence[str]], headers: Sequence[str], align: Sequence[str]) -> str:
    # A segment may be named 1e3, which is no number.
    return str(tabulate(list(rows), headers, colalign=align, disable_numparse=True))


def _answer(result: solver.Result, total: str) -> str:
    if result.status != "optimal":
        total += " The solve was stopped, so a cheaper plan may exist."
    if not result.works:
        return f"The plan has no works. {total}"
    year = min(works.year for works in result.works)
    first = [works for works in result.works if works.year == year]
    price = money(sum(works.cost for works in first))
    if (count := len({works.segment for works in first})) > 1:
        return f"Strengthen {count} segments in {year}, for {price}. {total}"
    works = first[0]
    jobs = [f'take the measure "{name}"' for name in works.measures]
    jobs += (f'build "{each.design}"' for each in first if each.design)
    if works.to_cm > works.from_cm:
        jobs.insert(0, f"raise the dike by {formatting.cm(works.to_cm - works.from_cm)}")
    return f'In {year}, {" and ".join(jobs)} on segment "{works.segment}", for {price}. {total}'


def _works(all_works: Sequence[solver.Works]) -> str:
    if not all_works:
        return ""
    if any(works.design for works in all_works):
        return _works_in_words(all_works)
    headers = ["Year", "Segment", "From (cm)", "To (cm)", "Cost (million)", "Measures"]
    columns = len(headers) if any(works.measures for works in all_works) else -1
    rows = (
        [
            str(works.year),
            printable(works.segment),
            formatting.significant(works.from_cm),
            formatting.significant(works.to_cm),
            amount(works.cost),
            printable(", ".join(works.measures)),
        ][:columns]
        for works in all_works
    )
    align = ["left", "left", "right", "right", "right", "left"]
    return _table(rows, headers[:columns], align[:columns])


def _works_in_words(all_works: Sequence[solver.Works]) -> str:
    def words(works: solver.Works) -> str:
        jobs = [works.design] if works.design else list(works.measures)
        if works.to_cm > works.from_cm:
            low, high = formatting.significant(works.from_cm), formatting.cm(works.to_cm)
            jobs.insert(0, f"raise from {low} to {high}")
        return printable(", ".join(jobs))

    rows = ([str(w.year), printable(w.segment), amount(w.cost), words(w)] for w in all_works)
    headers = ["Year", "Segment", "Cost (million)", "Works"]
    return _table(rows, headers, ["left", "left", "right", "left"])


def _mechanisms(document: solver.Document, works: Sequence[solver.Works]) -> str:
    if len(document.mechanisms) < 2:
        return ""
    before, after = (solver.price_plan(document, each).damage_by_mechanism for each in ((), works))
    rows = ([printable(name), number(before[name], 3), number(after[name], 3)] for name in after)
    headers = ["Expected damage (million)", "Doing nothing", "This plan"]
    return _table(rows, headers, ["left", "right", "right"])


def _safety(plan: PlanReport, ring: RingData | None) -> Iterator[str]:
    chance = formatting.probability(plan.flood_probability)
    yield f"Flood probability in {plan.probability_year}, with this plan: {chance} a year."
    code, trajectories = (ring.code, ring.trajectories) if ring else ("", {})
    law = VerdictReport(verdict_by_code(code, trajectories, plan.document, plan.works), plan)
    yield from filter(None, [law.text, law.past_works])


def _costs(plan: PlanReport, result: solver.Result) -> str:
    costs = {
        "Works and upkeep": result.investment,
        "Expected damage": result.expected_damage,
        "Total": result.objective,
        "Total, with the weakest segment year by year": result.true_objective,
    }
    if result.appraisal:
        costs["Doing nothing"] = plan.doing_nothing.cost
    rows = ([label, number(cost, 3)] for label, cost in costs.items())
    return _table(rows, ["Present value", "Million"], ["left", "right"])


def _regrets(futures: Sequence[solver.Future]) -> str:
    # Numbered, since futures of one ring often share its name.
    rows = (
        [
            f"{place}. {printable(future.name)}",
            number(future.optimum + future.regret, 3),
            number(future.optimum, 3),
            number(future.regret, 3),
        ]
        for place, future in enumerate(futures, start=1)
    )
    headers = ["Future", "This plan", "Its own best plan", "Regret"]
    return _table(rows, headers, ["left", "right", "right", "right"])


def _findings(plan: PlanReport, result: solver.Result) -> Iterator[str]:
    if result.appraisal and (ratio := plan.doing_nothing.benefit_cost_ratio) is not None:
        yield f"Benefit-cost ratio: {formatting.significant(ratio, 3)}."
    if result.appraisal and (caveat := plan.doing_nothing.caveat):
        yield caveat
    standard = plan.optimal_standard
    if standard and result.status == "optimal":
        quoted = formatting.probability(standard)
        yield f"Economically optimal standard for {STANDARD_YEAR}: {quoted} a year."
        yield caveats.what_the_optimal_standard_is()
        yield from filter(None, [caveats.optimal_standard(result)])
    for cost in result.rule_costs:
        price = money(cost.extra_cost) if cost.proven else f"about {money(cost.extra_cost)}"
        yield f"Cost of a binding rule: {price} for {cost.rule.rstrip('.')}."


def _proof(result: solver.Result) -> Iterator[str]:
    verdict = "Proven optimal" if result.status == "optimal" else "Bounded"
    gap = None if result.gap is None else round(result.gap, 9)
    yield (
        f"{verdict} by {METHODS[result.method]} in {formatting.duration(result.seconds)}: "
        f"lower bound {number(result.bound, 3)}, gap {percent(gap, 2)}."
    )
    sizes = result.variables
    if result.reductions:
        yield f"Preprocessing left {number(sizes.after)} of {number(sizes.before)} variables."
    for step in result.reductions:
        outcome = f"skipped. {step.skipped}" if step.skipped else f"{number(step.removed)} removed"
        yield f"  {step.technique.replace('_', ' ').capitalize()}: {outcome}"
