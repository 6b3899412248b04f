"""Keys may come faster than the screen answers them."""

import asyncio

import pytest
from textual.events import Key

from livecoach.tui.dialogs import Picker, Prompt
from tests.tui.desk import on_screen

_DIALOGS = {"menu": lambda: Picker("", [("A", "a")]), "prompt": lambda: Prompt("", "a")}


@pytest.mark.parametrize("dialog", _DIALOGS)
@on_screen()
async def test_a_quick_second_enter_closes_nothing_more(desk, dialog):
    answers, beneath = [], desk.app.screen
    await desk.app.push_screen(_DIALOGS[dialog](), answers.append)
    await desk.press()
    for _ in range(3):
        desk.app.post_message(Key("enter", "\r"))
    await desk.until(lambda: answers)
    await desk.press()
    assert (answers, desk.app.screen) == (["a"], beneath)


@on_screen()
async def test_quitting_just_as_a_screen_opens_is_no_error(desk):
    def open_and_quit():
        desk.app.screen.action_review()
        desk.app.exit()

    desk.app.call_next(open_and_quit)
    await desk.until(lambda: desk.app.return_code is not None)
    await asyncio.sleep(0.1)
    assert desk.app.return_code == 0


@on_screen()
async def test_a_tilde_that_names_no_home_is_a_path_like_any_other(desk):
    await desk.press("t", "down", "enter")
    await desk.enter("~Downloads/tunes")
    await desk.sees("Added 0 tunes", "~Downloads")
