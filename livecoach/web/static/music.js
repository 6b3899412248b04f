// The engraved lines, and what is drawn on them: marks, the cursor and the loop's bars.

import { byId, element, say } from "./dom.js";
import { mayShrink } from "./looks.js";
import { beginAgain, fitTwoLines, follow } from "./turning.js";

const lines = byId("lines");
const drawnMarks = new Map(); // by key

// The coach's engraver made this markup, and has escaped any words in it.
const lineOf = (svg) => element("div", { className: "line", innerHTML: svg });

export function showScore(score) {
  lines.replaceChildren(...score.systems.map(lineOf));
  lines.classList.toggle("heard", Boolean(score.heard));
  say("message", score.message ?? "");
  drawnMarks.clear();
  fit();
  beginAgain();
}

export const fit = () => fitTwoLines(mayShrink() && !lines.classList.contains("heard"));

// With no tune, draw the line that is still being written.
export function showLastLine(last) {
  byId("last-line")?.remove();
  if (!last) return;
  const line = Object.assign(lineOf(last.svg), { id: "last-line" });
  line.style.width = `${100 * last.share}%`;
  lines.append(line);
  byId("page").scrollTo({ top: lines.offsetHeight, behavior: "instant" });
}

// A mark that is null has gone.
export function showMarks(marks) {
  for (const key of Object.keys(marks)) {
    drawnMarks.get(key)?.remove();
    drawnMarks.delete(key);
  }
  for (const [key, mark] of Object.entries(marks).filter(([, mark]) => mark?.svg)) {
    const layer = lines.children[mark.system].querySelector(".pencil");
    layer.insertAdjacentHTML("beforeend", mark.svg);
    layer.lastElementChild.classList.toggle("earlier", Boolean(mark.earlier));
    drawnMarks.set(key, layer.lastElementChild);
  }
}

function single(name, targets) {
  for (const old of lines.querySelectorAll(`.${name}`)) old.classList.remove(name);
  for (const target of targets) target?.classList.add(name);
}

const barArea = (bar) => lines.querySelector(`.bar-area[data-bar="${bar}"]`);

export function showCursor(cursor) {
  const line = cursor && lines.children[cursor.line];
  const notes = line ? cursor.notes.map((id) => line.querySelector(`[data-id="${CSS.escape(id)}"]`)) : [];
  single("now", notes);
  pointAt(notes.find(Boolean));
  follow(line, lines.children[cursor?.next?.line], cursor?.next?.name);
}

// A band across the line, behind the note.
const pointer = element("div", { id: "cursor" });

function pointAt(note) {
  if (!note) return pointer.remove();
  const line = note.closest(".line");
  const [head, whole] = [note.querySelector(".notehead") ?? note, line].map((each) => each.getBoundingClientRect());
  if (pointer.parentNode !== line) line.append(pointer);
  pointer.style.left = `${(100 * (head.left + head.width / 2 - whole.left)) / whole.width}%`;
}

export function showLoop(bars) {
  single("looped", bars.map(barArea));
}
