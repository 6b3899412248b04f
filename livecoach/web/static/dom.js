// Making and changing elements. Words always go in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function say(id, text) {
  const target = byId(id);
  if (target.textContent !== String(text)) target.textContent = text;
}

// Show the text, or hide the element if there is nothing to say.
export function offer(id, text) {
  say(id, text || "");
  byId(id).hidden = !text;
}
