// How the page looks on this screen: the size of the notes, light or dark, and keeping it lit.

import { close, open, paragraph } from "./dialog.js";
import { byId, element } from "./dom.js";

const SIZES = [0.8, 1, 1.25, 1.6, 2, 2.6]; // times the size in a book
const NARROW_PX = 1000;
const COLOURS = { Light: "light", Dark: "dark", "As the device": "device" };
const WIDTH_STEP = 20;
const YEAR_S = 365 * 24 * 3600;

// Choices are kept in cookies, since the stand has a new port each time and other storage is kept by port.
const recall = (name) => document.cookie.match(`livecoach-${name}=(\\w+)`)?.[1];

function keep(name, value) {
  document.cookie = `livecoach-${name}=${value}; path=/; max-age=${YEAR_S}; samesite=strict`;
}

const usualSize = innerWidth < NARROW_PX ? 1 : 2;
let size = recall("size") in SIZES ? Number(recall("size")) : usualSize;
let colours = recall("colours") ?? "device";
const deviceIsDark = matchMedia("(prefers-color-scheme: dark)");

function paint() {
  document.documentElement.classList.toggle("dark", colours === "device" ? deviceIsDark.matches : colours === "dark");
}
deviceIsDark.onchange = paint;
paint();

// Once the player has asked for larger notes than usual, they are never shrunk to fit.
export const mayShrink = () => size <= usualSize;

// The width to have the music engraved at. The narrower it is, the larger the notes.
export function engravingWidth() {
  return WIDTH_STEP * Math.round(byId("page").clientWidth / SIZES[size] / WIDTH_STEP);
}

export function chooseLooks(tabletAddress, onResize) {
  const button = (label, onclick) => element("button", { onclick }, label);
  const row = (label, ...buttons) => element("p", { className: "row" }, element("span", {}, label), ...buttons);
  const resize = (step) => () => {
    size = Math.max(0, Math.min(SIZES.length - 1, size + step));
    keep("size", size);
    onResize();
  };
  const colour = ([label, name]) =>
    button(label, () => {
      colours = name;
      keep("colours", name);
      paint();
    });
  open("View", [
    row("Notes", button("Smaller", resize(-1)), button("Larger", resize(1))),
    row("Colours", ...Object.entries(COLOURS).map(colour)),
    ...(document.fullscreenEnabled ? [row("Screen", button("Full screen", fillTheScreen))] : []),
    ...forATablet(tabletAddress),
  ]);
}

function fillTheScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
  close();
}

function forATablet(address) {
  if (!address) return [paragraph("For a tablet on the same Wi-Fi, start with: livecoach --tablet", "quiet")];
  const code = element("img", { src: "tablet.svg", alt: "The address as a QR code" });
  return [code, paragraph(`On a tablet: ${address}`, "address")];
}

// Keep the screen lit, since a player never touches it. Browsers allow this only on the coach's computer, if at all.
export function keepLit() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}
