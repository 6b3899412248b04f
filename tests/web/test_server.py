"""The stand's server, with no browser. All of it is on the loopback address."""

import json
import socket
import sys
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import urlsplit

import ifaddr
import pytest
import segno

from livecoach.errors import DeviceError
from livecoach.live import choices
from livecoach.report import qr_code
from livecoach.web import address
from livecoach.web.changes import changes
from simulators.piper import EXACT, notes_of, perform
from simulators.rig import wait_for
from tests.support import MARCH, refusal
from tests.web.room import ask, at_the_stand, id_of, play, stream_at

METRONOME = '{"do": "press", "button": "metronome"}'


def test_a_wrong_token_host_or_origin_is_refused():
    with at_the_stand() as (player, stand):
        at = stand.open()
        own, root = f"127.0.0.1:{at.port}", f"http://127.0.0.1:{at.port}/"
        for url in (root, f"{root}{at.token[:-1]}/", f"{root}{at.token}x/", f"{root}%C3%A9/"):
            for path in ("", "events", "main.js", "tunes", "review"):
                status, _, text = ask(url, path)
                assert (status, at.token in text) == (403, False)
        for headers in (
            {"Host": f"example.test:{at.port}"},
            {"Host": "127.0.0.1"},
            {"Origin": "http://example.test"},
            {"Origin": f"http://127.0.0.1:{at.port + 1}"},
            {"Origin": "null"},
        ):
            assert ask(at.url, **headers)[0] == ask(at.url, "do", METRONOME, **headers)[0] == 403
        player.send()
        assert player.state.controls.metronome is None

        assert ask(at.url, "do", METRONOME, Origin=f"http://{own}")[0] == 204
        player.send()
        assert player.state.controls.metronome is not None
        status, headers, _ = ask(at.url, Host=f"localhost:{at.port}")
        assert (status, headers["Content-Security-Policy"].split("; ")[0]) == (200, "default-src 'none'")
        assert "unsafe" not in headers["Content-Security-Policy"]
        assert ask(at.url, "..%2Fserver.py")[0] == ask(at.url, "server.py")[0] == 404
        assert ask(at.url, "tablet.svg")[2] == "No tablet is let in. Start livecoach with --tablet."


def test_a_request_that_cannot_be_done_gets_one_line_and_the_sitting_goes_on():
    with at_the_stand(tune=MARCH) as (player, stand):
        url = stand.open().url
        for body, words in {
            b"\xff": "did not understand",
            b'{"do": "quit"}': "did not understand",
            b'{"do": "bars", "first": -1, "last": 2}': "did not understand",
            b'{"do": "choose", "id": 1e99}': "did not understand",
            b'{"do": "bars", "first": 1, "last": 2, "hand": 3}': "did not understand",
            b" " * 2000: "too long",
            b'{"do": "bars", "first": 3, "last": 99}': "No note begins in those bars",
            b'{"do": "choose", "id": 12345}': "no longer on offer",
            b'{"do": "follow"}': "no longer on offer",
        }.items():
            status, _, text = ask(url, "do", body)
            assert (status, words in text, "\n" in text) == (400, True, False), body
        player.send()
        assert (player.state.controls.current_tune, player.state.controls.drill) == (MARCH, None)


def test_a_browser_that_reads_nothing_holds_up_neither_the_coach_nor_another_page():
    with at_the_stand(tune=MARCH) as (player, stand), socket.socket() as stuck:
        url = urlsplit(stand.open().url)
        stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stuck.connect((url.hostname, url.port))
        stuck.sendall(f"GET {url.path}events HTTP/1.1\r\nHost: {url.netloc}\r\n\r\n".encode())
        assert stand.wait_for_page(60)
        play(player, MARCH, range(20), rest_s=1)
        with stream_at(url.geturl()) as stream:
            marks = next(each["marks"] for each in stream if each.get("marks"))
        assert {mark["note"] for mark in marks.values()} == {id_of(MARCH, at) for at in range(20)}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere 127.0.0.1 is the only loopback address")
def test_a_tablet_has_an_address_of_its_own_and_a_code_for_it():
    with at_the_stand(tablet="127.0.0.2") as (_, stand):
        at = stand.open()
        assert at.tablet_url == f"http://127.0.0.2:{at.port}/{at.token}/"
        assert ask(at.tablet_url)[0] == ask(at.url)[0] == 200
        assert ask(at.tablet_url.replace(at.token, "guess"))[0] == 403
        assert ask(at.url, "tablet.svg")[2].encode() == qr_code.picture(at.tablet_url)
    lines = qr_code.in_characters(at.tablet_url).plain.splitlines()
    rows = [[cell in dark for cell in line] for line in lines for dark in ("▀█", "▄█")]
    assert [row[2:-2] for row in rows[2:-3]] == [list(map(bool, row)) for row in segno.make_qr(at.tablet_url).matrix]


def test_only_the_loopback_address_is_listened_on_unless_a_tablet_is_asked_for():
    at, sockets = address.listen(None)
    with sockets[0]:
        assert [each.getsockname() for each in sockets] == [("127.0.0.1", at.port)]


def test_the_home_network_is_preferred_and_no_public_address_is_taken(monkeypatch):
    def has(*hosts):
        ips = [SimpleNamespace(ip=host, is_IPv4=isinstance(host, str)) for host in hosts]
        monkeypatch.setattr(ifaddr, "get_adapters", lambda: [SimpleNamespace(ips=ips)])

    has("127.0.0.1", ("::1", 0, 0), "172.17.0.1", "203.0.113.9", "192.168.1.20")
    assert address.tablet_host("auto") == "192.168.1.20"
    has("127.0.0.1", "203.0.113.9")
    with pytest.raises(DeviceError, match="on no home network"):
        address.tablet_host("auto")
    for asked in ("0.0.0.0", "203.0.113.9", "kitchen"):
        with pytest.raises(DeviceError, match="not an address on a home network"):
            address.tablet_host(asked)
    assert refusal("demo", "--headless", "--tablet", "kitchen").endswith("like 192.168.1.20, or --tablet alone.")


def test_a_page_is_sent_only_what_has_changed():
    told = {"banner": "a", "cursor": 1, "marks": {"1": "tick", "2": "ring"}}
    now = {"banner": "a", "cursor": None, "marks": {"2": "ring", "3": "tick"}}
    assert changes(told, now) == {"cursor": None, "marks": {"1": None, "3": "tick"}}
    assert (changes({}, now), changes(now, now)) == (now, {})


def test_the_stand_offers_the_terminals_loops_with_the_weakest_phrase_first():
    with at_the_stand(tune=MARCH) as (player, stand):
        url = stand.open().url
        player.play(notes_of(perform(MARCH, replace(EXACT, wrong_notes=0.2), route=range(30))), rest_s=3)
        labels = [each.label for each in choices.loops(player.state, None)]
        wait_for(lambda: [each["label"] for each in json.loads(ask(url, "loops")[2])["choices"]] == labels)
        menu = json.loads(ask(url, "loops")[2])
        assert labels[0].startswith("Your weakest phrase: part 1, bars") and menu["hands"] == {}
        assert ask(url, "do", json.dumps({"do": "choose", "id": menu["choices"][0]["id"]}))[0] == 204
        player.send()
        assert player.state.controls.current_tune.title == labels[0].replace("Your weakest phrase:", "Practice March,")
