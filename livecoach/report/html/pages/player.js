"use strict";

/** Sounds one passage at a time: from the player's own sound where the page holds it, or else from its notes. */
class Player {
  static VOICES = {
    pipes: { harmonics: [0.7, 0.5, 1, 0.6, 0.55, 0.3, 0.25, 0.15, 0.1], level: 0.25, attack: 0.001, release: 0.001 },
    keyboard: { harmonics: [1, 0.45, 0.25, 0.1, 0.05], level: 0.25, attack: 0.002, release: 0.03, decay: 1.2 },
    melody: { harmonics: [1, 0.35, 0.15, 0.05], level: 0.3, attack: 0.008, release: 0.012 },
  };
  static LEAD_S = 0.08; // for the sound card to get ready
  static RUN_UP_S = 0.1; // Chromium loses about 55 ms of an MP3 after a seek, which would be a whole gracenote
  static AHEAD_S = 3; // notes are scheduled this far ahead, since a hidden tab's timer may wake only once a second
  static TICK_MS = 10;

  constructor(voice, clips) {
    this.voice = Player.VOICES[voice];
    this.clips = clips;
    this.now = null;
  }

  /** The clip of the player's own sound that holds all of a span of time, if any does. */
  clipOf(start, end) {
    return this.clips.find(({ span }) => span[0] <= start && end <= span[1]);
  }

  /** `passage` has a start and an end, and notes or a clip. `onTime` is told the time reached, and null at the end. */
  play(passage, speed, onTime, onFailure) {
    this.stop();
    const source = passage.clip ? this.replay(passage, speed, onFailure) : this.synthesise(passage, speed);
    const timer = setInterval(() => {
      const time = source.time();
      if (time >= passage.end) this.stop();
      else onTime(time);
    }, Player.TICK_MS);
    this.now = { source, timer, onTime };
  }

  stop() {
    if (!this.now) return;
    const { source, timer, onTime } = this.now;
    this.now = null;
    clearInterval(timer);
    source.silence();
    onTime(null);
  }

  /** A media element keeps the pitch when it is slowed, which Web Audio does not. */
  replay({ clip, start }, speed, onFailure) {
    if (!clip.audio) {
      const bytes = Uint8Array.from(atob(clip.mp3), (character) => character.charCodeAt(0));
      clip.audio = new Audio(URL.createObjectURL(new Blob([bytes], { type: "audio/mpeg" })));
    }
    const { audio, span } = clip;
    audio.currentTime = Math.max(0, start - span[0] - Player.RUN_UP_S);
    audio.playbackRate = speed;
    audio.play().catch((error) => {
      if (error.name === "AbortError") return; // it was stopped before it began
      this.clips = [];
      onFailure();
    });
    return { time: () => (audio.ended ? Infinity : span[0] + audio.currentTime), silence: () => audio.pause() };
  }

  synthesise({ notes, start, end }, speed) {
    // Safari takes synthesised sound for an effect, which an iPhone's silent mode mutes, unless it is told otherwise.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    const context = (this.context ??= new AudioContext());
    context.resume();
    const { harmonics } = this.voice;
    const wave = context.createPeriodicWave(new Float32Array(harmonics.length + 1), Float32Array.of(0, ...harmonics));
    const output = context.createDynamicsCompressor(); // a loud chord must not clip
    output.connect(context.destination);
    const zero = context.currentTime + Player.LEAD_S;
    const onClock = (time) => zero + (Math.min(end, Math.max(start, time)) - start) / speed;
    const overlap = 0.002; // times are rounded, so a note of the bar before may seem to reach into this one
    const waiting = notes.filter(([onset, length]) => onset < end - overlap && onset + length > start + overlap);
    const time = () => {
      while (waiting.length && onClock(waiting[0][0]) < context.currentTime + Player.AHEAD_S) {
        const [onset, length, hertz, velocity] = waiting.shift();
        this.sound(wave, hertz, velocity, onClock(onset), onClock(onset + length)).connect(output);
      }
      return start + Math.max(0, context.currentTime - zero) * speed;
    };
    time();
    return { time, silence: () => output.disconnect() };
  }

  sound(periodicWave, frequency, velocity, from, to) {
    const { level, attack, release, decay } = this.voice;
    const tone = new OscillatorNode(this.context, { periodicWave, frequency });
    const shape = new GainNode(this.context, { gain: 0 });
    shape.gain.setTargetAtTime(level * (velocity / 100) ** 2, from, attack);
    if (decay && from + 5 * attack < to) shape.gain.setTargetAtTime(0, from + 5 * attack, decay);
    shape.gain.setTargetAtTime(0, to, release);
    tone.start(from);
    tone.stop(to + 8 * release);
    return tone.connect(shape);
  }
}
