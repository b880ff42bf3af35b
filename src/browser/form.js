/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Input */

/**
 * @param {string} id
 * @returns {Input[]}
 */
function inputsOf(id) {
  return /** @type {Input[]} */ ([...document.querySelectorAll(`#${id} :is(input, textarea, select)[name]`)]);
}

/**
 * @param {Input} input
 * @returns {input is HTMLInputElement & { type: "radio" | "checkbox" }}
 */
function isChoice(input) {
  return input.type === "radio" || input.type === "checkbox";
}

/**
 * Several sets of radio buttons can fill one field, as `field.set`.
 * @param {Input} input
 * @returns {string}
 */
function fieldOf(input) {
  return input.name.split(".")[0];
}

/**
 * @param {string} id
 * @returns {string} JSON of each name's text, with a group's ticked values joined by commas
 */
export function readForm(id) {
  /** @type {Record<string, string>} */
  const values = {};
  for (const input of inputsOf(id)) {
    const value = isChoice(input) && !input.checked ? "" : input.value;
    values[fieldOf(input)] = [values[fieldOf(input)], value].filter(Boolean).join(",");
  }
  return JSON.stringify(values);
}

/**
 * @param {string} id
 * @param {string} json as `readForm` gives it
 * @param {boolean} overwrite whether to replace what is already typed
 */
export function fillForm(id, json, overwrite) {
  /** @type {Record<string, string>} */
  const values = JSON.parse(json);
  const inputs = inputsOf(id);
  const isTouched = (/** @type {Input} */ input) =>
    isChoice(input) ? input.checked !== input.defaultChecked : input.value !== "";
  const touched = new Set(inputs.filter(isTouched).map((input) => input.name));
  for (const input of inputs) {
    const value = values[fieldOf(input)];
    if (value === undefined || input.type === "hidden" || (touched.has(input.name) && !overwrite)) continue;
    if (isChoice(input)) input.checked = value.split(",").includes(input.value);
    else input.value = value;
    const fold = input.closest("details");
    if (fold && isTouched(input) && input.value) fold.open = true;
  }
}

/**
 * @param {Event} event
 * @returns {string | undefined} the input's name, if a character was just typed at its end outside an IME
 */
export function justTypedInto(event) {
  const { target } = event;
  const isTyping = event instanceof InputEvent && event.inputType === "insertText" && !event.isComposing;
  const isAtEnd = target instanceof HTMLInputElement && target.selectionStart === target.value.length;
  return isTyping && isAtEnd ? target.name : undefined;
}

/**
 * At once, so that the next digit lands there and iOS keeps its keypad up.
 * @param {string} id
 */
export function moveTo(id) {
  document.getElementById(id)?.focus();
}

/** @param {string} id */
export function resetForm(id) {
  const form = document.getElementById(id);
  if (form instanceof HTMLFormElement) form.reset();
}
