/** Changes a part of the page in place, so that focus, scrolling and open tables stay as the reader left them. */

/** What the browser or a script sets, and the server knows nothing of. */
const OWN_ATTRIBUTES = new Set(["open", "style"]);

/**
 * Makes a node like another, which it may take parts from. An element marked `data-keep` is left alone.
 * @param {Node} old
 * @param {Node} fresh
 */
export function morph(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.hasAttribute("data-keep")) return;
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !OWN_ATTRIBUTES.has(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !OWN_ATTRIBUTES.has(name)) old.setAttribute(name, value);
  }
  if (old.localName !== "stagewise-chart") morphChildren(old, fresh);
}

/**
 * Children with ids are paired by them, and the rest in order. No old child moves, since moving drops the focus.
 * @param {Element} old
 * @param {Element} fresh
 */
function morphChildren(old, fresh) {
  const ids = new Set([...fresh.children].map(idOf));
  for (const child of [...old.children]) {
    if (child.id && !ids.has(child.id)) child.remove();
  }
  const byId = new Map([...old.children].filter(idOf).map((child) => [child.id, child]));
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const match = byId.get(idOf(child));
    while (match?.parentNode === old && next && next !== match) next = removeAndAdvance(next);
    if (next && next.nodeName === child.nodeName && idOf(next) === idOf(child)) {
      morph(next, child);
      next = next.nextSibling;
    } else {
      old.insertBefore(child, next);
    }
  }
  while (next) next = removeAndAdvance(next);
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? node.id : "";
}

/** @param {ChildNode} node */
function removeAndAdvance(node) {
  const following = node.nextSibling;
  node.remove();
  return following;
}
