/** This script makes a chosen mark say what happened, and a chosen bar play. Times are in seconds. */
(() => {
  const [TOUCH_PX, MOUSE_PX] = [14, 4];
  const data = JSON.parse(document.getElementById("listening").textContent);
  const [desk, words, close, button, whose, speed, which, onward, status] =
    ["desk", "chosen", "close", "play", "whose", "speed", "which", "onward", "status"].map((id) => document.getElementById(id));
  if (!desk) return;
  const player = new Player(data.voice, data.clips);
  const sheets = [...document.querySelectorAll(".sheet")].map((element, at) => ({ ...data.sheets[at], element, at, view: 0 }));
  const all = (sheet, selector) => [...sheet.element.querySelectorAll(selector)];
  /** The current choice: its sheet and bar, its mark if it has one, and each time that the bar was played. */
  let chosen;

  function tint(name, sheet, selector) {
    for (const element of document.querySelectorAll(`.staves .${name}`)) element.classList.remove(name);
    if (sheet) for (const element of all(sheet, selector)) element.classList.add(name);
  }

  // Choosing

  function showView(sheet, view) {
    const { ticks, comments } = sheet.views[(sheet.view = view)];
    for (const element of all(sheet, "[data-view]")) element.hidden = Number(element.dataset.view) !== view;
    for (const element of all(sheet, "select.views")) element.selectedIndex = view;
    for (const mark of all(sheet, ".staves [data-mark]")) {
      const number = Number(mark.dataset.mark);
      mark.setAttribute("display", number in comments || ticks.includes(number) ? "inline" : "none");
      if (number in comments) mark.setAttribute("role", "button");
    }
  }

  function playingsOf(sheet, bar) {
    return sheet.views[sheet.view].runs.flatMap((at) => {
      const run = sheet.runs[at];
      const found = run.bars.filter(([each]) => each === bar);
      return found.map(([, start, end, faults], count) => {
        const name = [run.name, found.length > 1 && `${count + 1} of ${found.length}`].filter(Boolean).join(", ");
        return { name, start, end, faults, run };
      });
    });
  }

  function choose(sheet, bar, playings, comment) {
    player.stop();
    chosen = { sheet, bar, playings };
    words.replaceChildren(...(comment ? comment.cloneNode(true).children : []));
    close.hidden = !comment;
    which.replaceChildren(...playings.map(({ name, faults }) => new Option(faults ? `${name} ✕` : name)));
    which.hidden = playings.length < 2;
    const faulty = playings.findLastIndex(({ faults }) => faults);
    which.selectedIndex = faulty < 0 ? playings.length - 1 : faulty;
    whose.options[0].disabled = !sheet.runs.length;
    whose.options[1].disabled = !sheet.reference.bars.length;
    if (whose.selectedOptions[0].disabled) whose.selectedIndex = 1 - whose.selectedIndex;
    status.textContent = sheet.places[bar];
  }

  function chooseBar(sheet, bar) {
    choose(sheet, bar, playingsOf(sheet, bar));
    tint("chosen", sheet, `[data-bar="${bar}"].bar-area`);
  }

  function chooseMark(sheet, mark) {
    const [bar, start, end] = sheet.views[sheet.view].comments[mark];
    const run = sheet.runs.find(({ bars }) => bars.some(([each, from, to]) => each === bar && from < end && start < to));
    choose(sheet, bar, [{ start, end, run }], document.getElementById(`comment-${sheet.at}-${sheet.view}-${mark}`));
    tint("chosen", sheet, `[data-mark="${mark}"]`);
  }

  // Listening

  function asPlayed() {
    const playing = chosen.playings[which.selectedIndex];
    if (!playing) return null;
    const bars = playing.run?.bars ?? [];
    const clip = player.clipOf(playing.start, playing.end);
    let end = playing.end;
    for (const [, from, to] of onward.checked ? bars : []) {
      if (from <= end + 0.01 && to > end && (!clip || to <= clip.span[1])) end = to; // as far as it went without a stop
    }
    const voice = clip ? "your own sound" : "as played, synthesised";
    return { start: playing.start, end, bars, clip, notes: data.notes, voice };
  }

  function asReference() {
    const { bars, notes, name } = chosen.sheet.reference;
    const found = bars.find(([bar]) => bar === chosen.bar);
    return found && { start: found[1], end: (onward.checked ? bars.at(-1) : found)[2], bars, notes, voice: name };
  }

  function play() {
    const { sheet, bar } = chosen;
    const passage = whose.value === "played" ? asPlayed() : asReference();
    player.stop();
    if (!passage) {
      status.textContent = `${sheet.places[bar]} was not played${sheet.view ? " this time" : ""}.`;
      return;
    }
    let lit;
    const barAt = (time) => passage.bars.find(([, from, to]) => from <= time && time < to)?.[0];
    const onTime = (time) => {
      const now = time === null ? null : (barAt(Math.max(time, passage.start)) ?? lit ?? bar);
      if (now === lit) return;
      tint("sounding", now !== null && sheet, `[data-bar="${(lit = now)}"].bar-area`);
      if (now === null) button.textContent = "▶ Play";
    };
    player.play(passage, Number(speed.value), onTime, play);
    button.textContent = "■ Stop";
    status.textContent = `${sheet.places[bar]}: ${passage.voice}`;
  }

  // Pointer and keys. Tab reaches each mark and one bar; the arrows move from bar to bar.

  /** A mark is smaller than a fingertip, so a near miss counts. */
  function markNear(staves, { clientX: x, clientY: y, pointerType }) {
    let [nearest, least] = [null, pointerType === "touch" ? TOUCH_PX : MOUSE_PX];
    for (const mark of staves.querySelectorAll('[data-mark][role]:not([display="none"])')) {
      const { left, right, top, bottom } = mark.getBoundingClientRect();
      const distance = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
      if (distance < least) [nearest, least] = [mark, distance];
    }
    return nearest;
  }

  function activate(sheet, target) {
    const mark = target.closest("[data-mark][role]");
    const area = target.closest(".bar-area") ?? target.closest(".measure")?.querySelector(".bar-area");
    if (mark) {
      chooseMark(sheet, mark.dataset.mark);
      mark.scrollIntoView({ block: "nearest" });
    } else if (area) {
      chooseBar(sheet, Number(area.dataset.bar));
      play();
    }
  }

  function wire(sheet, staves) {
    const areas = [...staves.querySelectorAll(".bar-area")];
    for (const [at, area] of areas.entries()) {
      area.setAttribute("role", "button");
      area.setAttribute("aria-label", `Play ${sheet.places[area.dataset.bar]}`);
      area.tabIndex = at ? -1 : 0;
    }
    staves.addEventListener("click", (event) => {
      activate(sheet, event.target.closest("[data-mark][role]") ?? markNear(staves, event) ?? event.target);
    });
    staves.addEventListener("focusin", ({ target }) => {
      if (target.matches("[data-mark]:focus-visible")) activate(sheet, target);
    });
    staves.addEventListener("keydown", (event) => {
      const { key, target } = event;
      const next = areas.includes(target) && areas[areas.indexOf(target) + { ArrowLeft: -1, ArrowRight: 1 }[key]];
      if (next) {
        [target.tabIndex, next.tabIndex] = [-1, 0];
        next.focus();
      } else if (key === "Enter" || key === " ") {
        activate(sheet, target);
        if (target.dataset.mark) play();
      } else return;
      event.preventDefault();
    });
  }

  const firstBar = (sheet) => (sheet.runs[sheet.views[sheet.view].runs[0]] ?? sheet.reference).bars[0]?.[0] ?? 0;
  const dismiss = () => chooseBar(chosen.sheet, chosen.bar);

  for (const sheet of sheets) {
    for (const staves of all(sheet, ".staves")) wire(sheet, staves);
    sheet.element.querySelector("select.views")?.addEventListener("change", ({ target }) => {
      showView(sheet, target.selectedIndex);
      chooseBar(sheet, chosen.sheet === sheet ? chosen.bar : firstBar(sheet));
    });
    showView(sheet, 0);
  }
  for (const link of document.querySelectorAll("a.example")) {
    link.addEventListener("click", (event) => {
      const [, at, , mark] = link.getAttribute("href").split("-");
      event.preventDefault();
      showView(sheets[at], 0);
      chooseMark(sheets[at], mark);
      const drawn = all(sheets[at], `[data-mark="${mark}"]`).find((each) => each.getClientRects().length);
      drawn.focus({ preventScroll: true });
      drawn.scrollIntoView({ block: "center" });
    });
  }
  button.addEventListener("click", () => (player.now ? player.stop() : play()));
  for (const control of [whose, which]) control.addEventListener("change", play);
  for (const control of [speed, onward]) control.addEventListener("change", () => player.now && play());
  close.addEventListener("click", dismiss);
  addEventListener("keydown", ({ key }) => key === "Escape" && dismiss());

  // With a script the words are a click away, so their lists stay folded, except on paper.
  const fold = (open) => document.querySelectorAll("details.comments").forEach((list) => (list.open = open));
  addEventListener("beforeprint", () => fold(true));
  addEventListener("afterprint", () => fold(false));
  fold(false);
  for (const element of document.querySelectorAll(".scripted, #desk")) element.hidden = false;
  choose(sheets[0], firstBar(sheets[0]), playingsOf(sheets[0], firstBar(sheets[0])));
})();
