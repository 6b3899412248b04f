"""A stand-in for RtMidi and the clocks, in which devices are plugged in and played one poll at a time."""

from collections import deque
from types import SimpleNamespace

from livecoach.devices import backend, echoes, inputs, source
from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import Hint
from livecoach.midi.monophonic import MonophonicReader
from livecoach.music.note import Message, Note


class Device:
    def __init__(self):
        self.clients = []
        self.is_exclusive = self.is_busy = False


class FakeClient:
    """As in RtMidi, a connection is to the device and not to its name, and a full queue drops what comes."""

    def __init__(self, bench, queue_size_limit=1024):
        self._bench, self._room = bench, queue_size_limit - 1
        self._queue, self._last_s, self._device = deque(), None, None
        self._is_half_closed = False
        bench.clients.append(self)

    def set_error_callback(self, complain):
        self._complain = complain

    def ignore_types(self, *_):
        pass

    def get_port_count(self):
        return len(self._bench.devices)

    def get_port_name(self, index, _encoding=None):
        return list(self._bench.devices)[index]

    def open_port(self, index, _):
        device = list(self._bench.devices.values())[index]
        if device.is_busy or (device.is_exclusive and device.clients):
            raise OSError("in use")
        self._bench.while_opening()
        self._device = device
        device.clients.append(self)
        self._bench.while_opening()

    def take(self, data):
        now_s = self._bench.now_s
        delta_s, self._last_s = 0 if self._last_s is None else now_s - self._last_s, now_s
        if len(self._queue) < self._room:
            self._queue.append((list(data), delta_s))

    def get_message(self):
        return self._queue.popleft() if self._queue else None

    def send_message(self, data):
        self._bench.sent.append(bytes(data))

    def close_port(self):
        if self._device:
            self._device.clients.remove(self)
            self._is_half_closed = self._bench.fails_to_close and self._device not in self._bench.devices.values()
            if self._is_half_closed:
                self._complain(0, "error closing Windows MM MIDI input port (midiInUnprepareHeader).")

    def delete(self):
        assert not self._is_half_closed, "RtMidi would free its buffers twice"
        self._bench.clients.remove(self)


class Bench:
    def __init__(self, monkeypatch, api="winmm"):
        self.devices, self.clients, self.items, self.sent = {}, [], [], []
        self.now_s = self._due_s = self._slept_s = self.clock_set_on_s = 0.0
        self.polls = 0
        self.fails_to_close = False
        """As Windows' driver does, once the device has been unplugged."""
        self.while_opening = lambda: None

        def client(*_, **options):
            return FakeClient(self, **options)

        binding = SimpleNamespace(MidiIn=client, MidiOut=client, get_compiled_api=lambda: [backend.APIS[api]])
        monkeypatch.setattr(backend, "_binding", lambda: binding)
        clocks = SimpleNamespace(
            perf_counter=lambda: self.now_s,
            time=lambda: self.now_s + self._slept_s + self.clock_set_on_s,
            clock_gettime=lambda _: self.now_s + self._slept_s,
            CLOCK_MONOTONIC=1,
        )
        monkeypatch.setattr(inputs, "sys", SimpleNamespace(platform="linux"))
        for module in (inputs, echoes, source):
            monkeypatch.setattr(module, "time", clocks)
        monkeypatch.setattr(echoes, "_last_sent_s", {})

    def plug(self, *names):
        """Under a name that is there already, it is a replug."""
        for name in names:
            self.devices[name] = Device()

    def listen(self, *names, **options):
        self.plug(*names)
        self.source = inputs.PortSource(**options)
        self.source._deliver = self.items.append
        self.wait(0.1)

    def wait(self, seconds):
        until_s = self.now_s + seconds
        while self._due_s <= until_s:
            self.now_s = max(self.now_s, self._due_s)
            self._due_s = self.now_s + self.source._step()
            self.polls += 1
        self.now_s = until_s

    def stall(self, seconds):
        self.now_s += seconds

    def sleep(self, seconds):
        """As on Linux and macOS, where perf_counter stands still."""
        self._slept_s += seconds

    def send(self, name, *messages):
        for client in self.devices[name].clients:
            for data in messages:
                client.take(data)

    def play(self, name, *midis, each_s=0.2):
        for midi in midis:
            self.send(name, (0x90, midi, 100))
            self.wait(each_s)
            self.send(name, (0x80, midi, 0))
        self.wait(0.05)

    @property
    def messages(self):
        return [item for item in self.items if isinstance(item, Message)]

    @property
    def notes(self):
        """Only those that have been ended."""
        reader = MonophonicReader()
        return [each for message in self.messages for each in reader.push(message) if isinstance(each, Note)]

    @property
    def heard(self):
        return [note.midi for note in self.notes]

    @property
    def said(self):
        return [(item.state, item.text) for item in self.items if isinstance(item, Status)]

    @property
    def hints(self):
        return [item.message for item in self.items if isinstance(item, Hint)]
