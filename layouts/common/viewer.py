"""What a page shows of the user. It only spares a viewer the attempt: the store is what refuses."""

from dash import html
from dash.development.base_component import Component

from shipmodel.runtime.actor import actor, may_save

# An action saves if its name is one of these, or starts with one and a hyphen.
_SAVING = "accept acknowledge add bring-back copy correct delete discard import list profile redo refit remember remove reports restore save send take undo upload-logo use withdraw"
_CANNOT_SAVE = "A viewer cannot save. Ask an editor."


def is_saving(action: str) -> bool:
    return any(f"{action}-".startswith(f"{verb}-") for verb in _SAVING.split())


def locked_button(words: str) -> Component:
    return html.Button(words, className="quiet locked", disabled=True, title=_CANNOT_SAVE)


def signed_in() -> Component | None:
    if not actor():
        return None
    role = "editor" if may_save() else "viewer, cannot save"
    return html.Span(
        [html.B(actor()), html.Small(role)], id="user", title=f"Signed in as {actor()}"
    )
