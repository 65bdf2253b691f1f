"""What the board says of one order, and of the late ones."""

from typing import Any

from bspet_core import phrases
from bspet_core.charts.gantt.bars import at_fault, cost_parts, route_of, wait_before
from bspet_core.charts.gantt.stages import step_title
from bspet_core.charts.style import needs_years
from bspet_core.decisions.confidence import chance_by, percent, spare_hours
from bspet_core.decisions.lateness import CAUSES, Explainer
from bspet_core.decisions.remedies import Remedy, remedies
from bspet_core.decisions.waits import waits_of
from bspet_core.language import N_, _, short_number
from bspet_core.model.calendar import Moment
from bspet_core.model.capacity import gives_costs
from bspet_core.model.chance import variation_of
from bspet_core.model.costing import NO_TOOL
from bspet_core.model.plan import Plan
from bspet_core.model.routes import Routes
from bspet_core.model.schedule import Step

EXPLAINING_BUDGET = 50_000  # causes in the late list × orders; any other order is explained when it is picked
_REMEDY_TITLES = {"move": N_("Move it"), "line": N_("Another line"), "overtime": N_("Overtime")}


def late_list(plan: Plan) -> list[tuple[str, str]]:
    """Each late order with its cause, the longest delay first. An order in batches is listed by its latest."""
    latest: dict[str, str] = {}
    for step in sorted((step for step in plan.steps if step.late_hours), key=_delay, reverse=True):
        latest.setdefault(step.task.order.name, step.name)
    explainer, most = Explainer(plan), EXPLAINING_BUDGET // max(len(plan.steps), 1)
    return [
        (name, _(CAUSES[explainer.reason(name).cause]) if place < most else "")
        for place, name in enumerate(latest.values())
    ]


def _delay(step: Step) -> Any:
    return step.end - step.task.due  # type: ignore[operator]


def terms_of(remedy: Remedy) -> str:
    """What the planner agrees to. A remedy that is worked out again a little later is the same if these are."""
    return repr((remedy.kind, remedy.newly_late, dict(remedy.overtime)))


def _chance(plan: Plan, name: str) -> str:
    """Of keeping the promise, where there is one."""
    order, variation = plan.step(name).task.order, short_number(100 * variation_of(plan.book))
    if order.latest_end is None:
        text = N_("Chance of being on time: {chance}%, if times vary by {variation}%.")
        chance = plan.outlook.chances[plan.names.index(name)]
    else:
        text = N_("Chance of keeping the promise: {chance}%, if times vary by {variation}%.")
        chance = chance_by(plan, order.name, order.latest_end)
    return _(text, chance=percent(chance), variation=variation)


class OrderPanel:
    """Its facts are cheap, and are shown first. `complete` then works out the chance and the remedies.

    It is about one step. Whether the order is late, and why, is told of its `last` step.
    """

    def __init__(self, plan: Plan, name: str) -> None:
        self.plan, self.name, self.step = plan, name, plan.step(name)
        self.route = route_of(plan, self.step)
        self.last = self.route[-1]
        self.reason = Explainer(plan).reason(self.last.name) if self.last.late_hours else None
        self.remedies: list[Remedy] | None = None
        self._chance: str | None = None
        self._is_made = False
        self._year = needs_years(plan.costing)

    @property
    def is_complete(self) -> bool:
        return self.remedies is not None

    def complete(self, plan: Plan, name: str | None) -> None:
        """`plan` is this one as of now, and `name` what the last step is called there, or None if it is made."""
        self._is_made = name is None
        if name is None:
            self._chance, self.remedies = _("Made by now, if the line has followed the plan."), []
        else:
            self._chance, self.remedies = _chance(plan, name), remedies(plan, name) if self.reason else []
            if self.reason and not self.remedies and plan is not self.plan and plan.step(name).late_hours:
                self.reason = Explainer(plan).reason(name)  # the move that would have saved it may have passed

    def to_data(self) -> dict[str, Any]:
        verdict = phrases.lateness(self.last, year=self._year, unit=self.plan.book.lateness)
        offers = [
            {
                "kind": remedy.kind,
                "title": _(_REMEDY_TITLES[remedy.kind]),
                "sentence": remedy.sentence(),
                "terms": terms_of(remedy),
            }
            for remedy in self.remedies or ()
        ]
        return {
            "name": self.name,
            "due": f"{_('Due')}: {self._when(self.step.task.due, ending=True)}",
            "verdict": verdict[0].upper() + verdict[1:],
            "margin": self._margin(),
            "chance": self._chance,
            "is_made": self._is_made,
            "breaches": [
                phrases.broken_rule(self.plan, each) for each in self.plan.broken if self.name in at_fault(each)
            ],
            "way": self._way() if self.step.task.step else None,
            "cause": self.reason and _("Why: {cause}", cause=_(CAUSES[self.reason.cause])),
            "reason": self.reason and self.reason.sentence(),
            "remedies": offers if self.is_complete else None,
            "facts": [(label, value) for label, value in self._facts().items() if value],
        }

    def _margin(self) -> str:
        step = self.last
        if (promise := step.task.latest_end) is not None:
            spare = round(spare_hours(self.plan, step.task.order.name, promise), 6)
            if spare > 0:
                return _("{time} of working time to spare before the promise", time=phrases.duration(spare))
            return _("No working time to spare before the promise")
        if step.late_hours:
            late = phrases.duration(step.late_hours)
            return _("{time} of working time late", time=late) if self.plan.book.dated else ""
        if not step.early_hours:
            return _("No working time to spare")
        return _("{time} of working time to spare", time=phrases.duration(step.early_hours))

    def _way(self) -> list[dict[str, str]]:
        """Each step of the route. One that is done has no `name`."""
        names = Routes(self.plan.book).of(self.step.task.order).names
        done = [
            {"title": step_title(name), "times": _("done")} for name in names[: names.index(self.route[0].task.step)]
        ]
        return done + [
            {
                "name": step.name,
                "title": " · ".join(filter(None, [step_title(step.task.step), step.line])),
                "times": f"{self._when(step.start)} → {self._when(step.end, ending=True)}",
                "wait": wait_before(self.plan, step),
            }
            for step in self.route
        ]

    def _facts(self) -> dict[str, str]:
        step, task, order, costing = self.step, self.step.task, self.step.task.order, self.plan.costing
        line, index = costing.lines[self.plan.places[self.name][0]], costing.index[self.name]
        from_stock = sum(quantity for covered, quantity in costing.from_stock if covered.name == order.name)
        wait = waits_of(self.plan).get(self.name) if costing.is_linked else None
        place = {_("Line"): step.line, _("Start"): self._when(step.start), _("End"): self._when(step.end, ending=True)}
        return {
            **({} if task.step else place),  # a step's is in its way through the plant
            _("Idle before"): f"{phrases.duration(wait.hours)}, {wait.sentence()}" if wait else "",
            _("Promised"): self._when(order.latest_end, ending=True),
            _("Pinned"): self._when(task.pinned_start),
            _("Release"): self._when(task.release),
            _("Processing time"): phrases.duration(step.hours),
            _("Changeover"): phrases.duration(step.setup_hours) if step.setup_hours else "",
            _("Tool"): "" if line.tool[index] == NO_TOOL else list(costing.tools)[line.tool[index]],
            _("Operators"): short_number(float(line.operators[index])) if line.operators[index] else "",
            _("From stock"): short_number(from_stock) if from_stock else "",
            _("Made"): short_number(order.made) if order.made else "",
            _("Lot"): f"{step.lot} · {_('Block')} {step.block}",
            **(self._costs() if gives_costs(costing.book) else {}),
        }

    def _costs(self) -> dict[str, str]:
        parts, title = cost_parts(self.route), _("Cost of all steps") if len(self.route) > 1 else _("Cost")
        total = phrases.money(sum(parts.values()), self.plan.book.currency)
        return {title: total} | {f"· {name}": phrases.money(amount) for name, amount in parts.items()}

    def _when(self, moment: Moment | None, *, ending: bool = False) -> str:
        return "" if moment is None else phrases.when(moment, ending=ending, year=self._year)
