// The music stand. It draws the view that the coach sends, and turns touches into requests.

import * as coach from "./coach.js";
import * as dialog from "./dialog.js";
import { byId } from "./dom.js";
import { chooseLooks, engravingWidth, keepLit } from "./looks.js";
import * as menus from "./menus.js";
import * as music from "./music.js";
import { notify } from "./notices.js";
import * as panel from "./panel.js";

const SETTLED_MS = 200; // after the window has been resized
const LOST = {
  word: "CUT OFF",
  detail: "The coach cannot be reached. Trying again…",
  cure: "If livecoach has stopped, start it again for a new page",
  mood: "caution",
};
const QUIT = {
  word: "CLOSED",
  detail: "The coach has quit. You can close this page.",
  cure: "For a new one, run: livecoach --stand",
  mood: "calm",
};

let view = { marks: {} };
let width, lastNotice, resizing;

const SHOW = {
  score: music.showScore,
  lastLine: music.showLastLine,
  marks: music.showMarks,
  loop: music.showLoop,
  cursor: music.showCursor,
  banner: panel.showBanner,
  tempo: panel.showTempo,
  beat: panel.showBeat,
  controls: panel.showControls,
  canReview: (can) => (byId("review").disabled = !can),
  notices: showNotices,
  ended: (ended) => ended && end(),
};

function take(changes, isWhole) {
  if (isWhole) {
    view.marks = {};
    lastNotice ??= changes.notices.at(-1)?.number ?? 0;
    document.body.classList.remove("alone");
  }
  const marks = Object.assign(view.marks, changes.marks);
  for (const key in changes.marks) if (!marks[key]) delete marks[key];
  view = { ...view, ...changes, marks };
  const due = "score" in changes ? view : changes; // new lines have nothing drawn on them
  for (const [part, show] of Object.entries(SHOW)) if (part in due) show(due[part]);
}

function showNotices(notices) {
  for (const { number, heading, lines, warning } of notices.filter((each) => each.number > lastNotice)) {
    if (heading) dialog.open(heading, lines.map((line) => dialog.paragraph(line)));
    else notify(lines.join(" "), warning);
    lastNotice = number;
  }
}

// The music and its marks stay. Nothing that was live is left looking so.
function carryOnAlone(banner) {
  document.body.classList.add("alone");
  panel.showBanner(banner);
  panel.showTempo(null);
  panel.showBeat(null);
  music.showCursor(null);
}

function end() {
  coach.stop();
  carryOnAlone(QUIT);
}

// Connect, and do so again whenever the window or the size of the notes has changed.
function connect() {
  music.fit();
  music.showCursor(isAlone() ? null : view.cursor);
  if (engravingWidth() === width || view.ended) return;
  width = engravingWidth();
  coach.listen(width, take, () => carryOnAlone(LOST));
}

const isAlone = () => document.body.classList.contains("alone");

// One touch loops a bar. A second takes the loop as far as another bar, or on the same bar ends it.
function touchBar(bar) {
  const from = view.loop.length === 1 ? view.loop[0] : null;
  if (from === bar) return coach.press("end");
  menus.loopBars(from ?? bar, bar);
}

function touchMusic(event) {
  const under = document.elementsFromPoint(event.clientX, event.clientY);
  const bar = under.find((each) => each.matches(".bar-area"))?.dataset.bar;
  const drawn = event.target.closest(".mark");
  const canLoop = !view.score.heard && !isAlone();
  if (drawn) {
    const mark = view.marks[drawn.dataset.mark] ?? { words: drawn.querySelector("title").textContent };
    menus.explain(mark, canLoop && (() => menus.loopBars(mark.bar, mark.bar)));
  } else if (canLoop && bar !== undefined) touchBar(Number(bar));
}

const BUTTONS = {
  "choose-tune": menus.chooseTune,
  "choose-loop": () => menus.chooseLoop(view.controls),
  hear: () => coach.press("hear"),
  metronome: () => coach.press("metronome"),
  slower: () => coach.press("slower"),
  faster: () => coach.press("faster"),
  today: () => menus.chooseToday(view.controls),
  review: menus.review,
  view: () => chooseLooks(view.tablet, connect),
  suggestion: () => coach.send({ do: "follow" }),
  "skip-scale": () => coach.press("skip scale"),
  "skip-step": () => coach.press("skip step"),
  end: () => coach.press("end"),
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id).onclick = action;
byId("lines").onclick = touchMusic;

// The keys are the terminal's.
document.onkeydown = (event) => {
  if (dialog.isOpen() || isAlone() || event.ctrlKey || event.metaKey || event.altKey) return;
  const buttons = document.querySelectorAll("[aria-keyshortcuts]:not([hidden])");
  const button = [...buttons].find((each) => each.getAttribute("aria-keyshortcuts").split(" ").includes(event.key));
  if (button) {
    event.preventDefault();
    button.click();
  }
};

window.onresize = () => {
  clearTimeout(resizing);
  resizing = setTimeout(connect, SETTLED_MS);
};
document.addEventListener("visibilitychange", keepLit);
keepLit();
connect();
