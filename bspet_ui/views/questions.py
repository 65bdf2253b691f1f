"""The reader's questions and doubts, all at once, and the widgets that answer it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from bspet_core.language import _, current_language
from bspet_core.workbooks.reading.findings import Doubt, Question
from bspet_core.workbooks.reading.options import ReadOptions

from .. import session
from ..state.desk import Desk
from .widgets import safe

MOST_ASKED = 20  # the rest follow as these are answered
BUTTON_WIDTH = 150


def open_questions(desk: Desk) -> list[Question]:
    """Those that stop the reading, then the doubts. Their numbers on the screen are their places here."""
    reading = desk.imported
    questions = [problem for problem in reading.problems if isinstance(problem, Question)]
    return list(dict.fromkeys([*questions, *reading.doubts]))[:MOST_ASKED]


def ask(desk: Desk, key: str) -> None:
    if not (questions := open_questions(desk)):
        return
    with st.container(border=True, gap="xsmall", key=f"questions-{key}"):
        for number, question in enumerate(questions, 1):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                _ask(desk, question, number, f"{key}-question-{number}")


def _ask(desk: Desk, question: Question, number: int, key: str) -> None:
    """A doubt shows the likely reading, which is taken until the planner says otherwise."""
    likely = question.choices[0] if isinstance(question, Doubt) else None

    def answering(options: ReadOptions, choice: str) -> ReadOptions:
        return options.answering(question.option, question.subject, choice)

    place = f"({question.sheet}\N{NO-BREAK SPACE}{question.cell})" if question.cell else f"({question.sheet})"
    st.markdown(f":orange-badge[{number}] {safe(question.cause)} :gray[{safe(place)}]", width="stretch")
    answer_box(
        desk,
        key,
        _("Answer {number}", number=number),
        question.labels,
        likely,
        answering,
        placeholder=_("Choose an answer"),
        label_visibility="collapsed",
        accept_new_options=question.option == "units",
        width=230,
    )
    first = next(iter(question.choices), "")
    take_first = answered(desk, lambda options: answering(options, first))
    if likely is not None:
        st.button(_("That is right"), f"{key}-confirm", on_click=take_first, width=BUTTON_WIDTH)
    elif question.option == "columns" and question.labels.get(first) == first != "":
        suggestion = safe(_("“{column}”?", column=first if len(first) < 16 else first[:14] + "…"))
        st.button(suggestion, f"{key}-confirm", _("The likeliest column"), take_first, width=BUTTON_WIDTH)
    else:
        st.space(BUTTON_WIDTH)


def answer_box(
    desk: Desk,
    key: str,
    label: str,
    choices: Mapping[str, str],
    now: str | None,
    answering: Callable[[ReadOptions, str], ReadOptions],
    **look: Any,
) -> None:
    """A choice that shows how the files are read `now`, and has them read again when it changes."""
    widget, values = f"{key}-{desk.serial}-{current_language()}", list(choices)

    def change(options: ReadOptions) -> ReadOptions:
        choice = st.session_state[widget]
        return options if choice is None else answering(options, choice)

    index = values.index(now) if now in values else None
    st.selectbox(
        label, values, index, lambda value: choices.get(value, value), widget, on_change=answered(desk, change), **look
    )


def answered(desk: Desk, change: Callable[[ReadOptions], ReadOptions]) -> Callable[[], None]:
    """A widget's callback. It runs before the page, so all of the page shows the new reading.

    It changes the answers as they then stand, since a quick planner gives the next before the page has been redrawn.
    """

    def callback() -> None:
        session.current()
        desk.answer(change(desk.options))

    return callback
