// What the buttons open. Each choice ends in a request to the coach.

import { get, press, send } from "./coach.js";
import { choice, open, paragraph } from "./dialog.js";
import { element } from "./dom.js";


let hand = null; // for loops and today's practice, until another is chosen

export function loopBars(one, other) {
  send({ do: "bars", first: Math.min(one, other), last: Math.max(one, other), hand });
}

const offered = (menu) => menu.choices.map(({ id, label, about }) => choice(label, () => send({ do: "choose", id }), about));

// Where the coach offers a choice of hands, a row that sets the hand and shows the menu again.
function hands(menu, again) {
  const button = ([label, each]) => {
    const onclick = () => {
      hand = each;
      again();
    };
    return element("button", { onclick, ariaPressed: String(each === hand) }, label);
  };
  const buttons = Object.entries(menu.hands).map(button);
  return buttons.length ? [element("p", { className: "row" }, ...buttons)] : [];
}

export function chooseTune() {
  const list = element("div");
  const search = element("input", { type: "search", placeholder: "Search by title", ariaLabel: "Search by title" });
  const fill = async () => {
    const text = search.value;
    const found = await get(`tunes?search=${encodeURIComponent(text)}`);
    if (!found || text !== search.value) return;
    const tunes = offered(found);
    if (!tunes.length) tunes.push(paragraph("No tune has that title. Add your own with: livecoach tunes add FOLDER"));
    if (found.more) tunes.push(paragraph(`And ${found.more} more. Search to find them.`, "quiet"));
    list.replaceChildren(...tunes);
  };
  search.oninput = fill;
  search.onkeydown = async (event) => {
    if (event.key !== "Enter" || !search.value) return;
    await fill();
    list.querySelector("button")?.click();
  };
  open("Choose a tune", [search, list], "tall");
  if (matchMedia("(pointer: fine)").matches) search.focus(); // a tablet's keyboard would cover the list
  fill();
}

export async function chooseLoop(controls) {
  const faults = choice("Drill my own faults", () => press("faults"));
  if (!controls.hasTune) return open("Loop", [paragraph("Choose a tune to loop its bars.", "quiet"), faults]);
  const menu = await get(`loops?hand=${hand}`);
  if (!menu) return;
  open("Loop", [
    choice("Listen and repeat", () => press("echo"), "phrase by phrase"),
    choice("Wait for each note", () => press("wait"), "at your own pace"),
    faults,
    paragraph("On the music, touch a bar to loop it, and then another to loop as far as that.", "quiet"),
    ...hands(menu, () => chooseLoop(controls)),
    element("div", { className: "columns" }, ...offered(menu)),
  ]);
}

export async function chooseToday(controls) {
  const menu = await get(`plans?hand=${hand}`);
  if (!menu) return;
  if (controls.step) return open(controls.step, offered(menu));
  open("Today's practice", [
    paragraph("A sitting planned from your own history. How long have you got?", "quiet"),
    ...hands(menu, () => chooseToday(controls)),
    ...offered(menu),
  ]);
}

export function review() {
  const waiting = paragraph("Writing the review…", "quiet");
  const frame = element("iframe", { src: "review", title: "The review", hidden: true });
  const save = element("a", { href: "review", download: "review.html" }, "Save it, to print or to send to a teacher");
  frame.onload = () => {
    waiting.replaceChildren(save);
    frame.hidden = false;
  };
  open("What you have just played", [waiting, frame], "whole");
}

export function explain(mark, loopItsBar) {
  const cure = mark.cure ? [paragraph(`${mark.cure}.`, "cure")] : [];
  const loop = loopItsBar ? [choice("Loop this bar", loopItsBar)] : [];
  open(mark.earlier ? "The time before" : "This mark", [paragraph(mark.words), ...cure, ...loop]);
}
