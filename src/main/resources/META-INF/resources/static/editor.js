/** The editor of protocols and studies: line numbers, opening a file, and going to the line that a problem names. */

const source = document.querySelector("textarea#source");
const numbers = document.getElementById("line-numbers");
const chooser = document.querySelector("input#source-file");

/**
 * Windows programs also save text as UTF-16, or in a code page.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

if (source instanceof HTMLTextAreaElement && chooser instanceof HTMLInputElement && numbers) {
  const number = () => {
    numbers.textContent = source.value.split("\n").map((_, index) => index + 1).join("\n");
  };
  number();
  source.addEventListener("input", number);
  source.addEventListener("scroll", () => numbers.scrollTo(0, source.scrollTop));

  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    source.value = decode(new Uint8Array(await file.arrayBuffer()));
    chooser.value = "";
    document.querySelector(".sources [aria-current]")?.removeAttribute("aria-current");
    source.dispatchEvent(new Event("input"));
  });

  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLElement && target.dataset.line)) return;
    const lines = source.value.split("\n").slice(0, Number(target.dataset.line));
    const end = lines.join("\n").length;
    source.focus();
    source.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
    source.scrollTo(0, (lines.length - 4) * parseFloat(getComputedStyle(source).lineHeight));
  });
}
