"""What the board says of one order, and of the late ones."""

from typing import Any

from bspet_core import phrases
from bspet_core.charts.gantt.bars import cost_of, cost_parts
from bspet_core.charts.style import needs_years
from bspet_core.decisions.confidence import chance_by, percent, spare_hours
from bspet_core.decisions.lateness import CAUSES, Explainer
from bspet_core.decisions.remedies import Remedy, remedies
from bspet_core.language import N_, _, short_number
from bspet_core.model.calendar import Moment
from bspet_core.model.chance import variation_of
from bspet_core.model.plan import Plan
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
    return step.end - step.order.due  # type: ignore[operator]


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
    """Its facts are cheap, and are shown first. `complete` then works out the chance and the remedies."""

    def __init__(self, plan: Plan, name: str) -> None:
        self.plan, self.name, self.step = plan, name, plan.step(name)
        self.reason = Explainer(plan).reason(name) if self.step.late_hours else None
        self.remedies: list[Remedy] | None = None
        self._chance: str | None = None
        self._is_made = False
        self._year = needs_years(plan.costing)

    @property
    def is_complete(self) -> bool:
        return self.remedies is not None

    def complete(self, plan: Plan, name: str | None) -> None:
        """`plan` is this one as of now, and `name` what the order is called there, or None if it is made."""
        self._is_made = name is None
        if name is None:
            self._chance, self.remedies = _("Made by now, if the line has followed the plan."), []
        else:
            self._chance, self.remedies = _chance(plan, name), remedies(plan, name) if self.reason else []
            if self.reason and not self.remedies and plan is not self.plan and plan.step(name).late_hours:
                self.reason = Explainer(plan).reason(name)  # the move that would have saved it may have passed

    def to_data(self) -> dict[str, Any]:
        verdict = phrases.lateness(self.step, year=self._year)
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
            "due": f"{_('Due')}: {self._when(self.step.order.due, ending=True)}",
            "verdict": verdict[0].upper() + verdict[1:],
            "margin": self._margin(),
            "chance": self._chance,
            "is_made": self._is_made,
            "breaches": [breach.sentence() for breach in self.plan.broken if breach.order == self.name],
            "cause": self.reason and _("Why: {cause}", cause=_(CAUSES[self.reason.cause])),
            "reason": self.reason and self.reason.sentence(),
            "remedies": offers if self.is_complete else None,
            "facts": [(label, value) for label, value in self._facts().items() if value],
        }

    def _margin(self) -> str:
        step = self.step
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

    def _facts(self) -> dict[str, str]:
        step, order, costing = self.step, self.step.order, self.plan.costing
        from_stock = sum(quantity for covered, quantity in costing.from_stock if covered.name == order.whole_name)
        made = sum(whole.made for whole in costing.book.orders if whole.name == order.whole_name)
        return {
            _("Line"): step.line,
            _("Start"): self._when(step.start),
            _("End"): self._when(step.end, ending=True),
            _("Promised"): self._when(order.latest_end, ending=True),
            _("Pinned"): self._when(order.pinned_start),
            _("Release"): self._when(order.release),
            _("Processing time"): phrases.duration(step.hours),
            _("Changeover"): phrases.duration(step.setup_hours) if step.setup_hours else "",
            _("From stock"): short_number(from_stock) if from_stock else "",
            _("Made"): short_number(made) if made else "",
            _("Lot"): f"{step.lot} · {_('Block')} {step.block}",
            _("Cost"): phrases.money(cost_of(step), costing.book.currency),
            **{f"· {name}": phrases.money(amount) for name, amount in cost_parts(step).items()},
        }

    def _when(self, moment: Moment | None, *, ending: bool = False) -> str:
        return "" if moment is None else phrases.when(moment, ending=ending, year=self._year)
