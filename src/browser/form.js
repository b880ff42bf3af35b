/** @typedef {HTMLInputElement | HTMLTextAreaElement} Input */

/**
 * @param {string} id
 * @returns {Input[]}
 */
function inputsOf(id) {
  return /** @type {Input[]} */ ([...document.querySelectorAll(`#${id} :is(input, textarea)[name]`)]);
}

/**
 * @param {Input} input
 * @returns {input is HTMLInputElement & { type: "radio" | "checkbox" }}
 */
function isChoice(input) {
  return input.type === "radio" || input.type === "checkbox";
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
    values[input.name] = [values[input.name], value].filter(Boolean).join(",");
  }
  return JSON.stringify(values);
}

/**
 * @param {string} id
 * @param {string} json as `readForm` gives it
 */
export function fillForm(id, json) {
  /** @type {Record<string, string>} */
  const values = JSON.parse(json);
  const inputs = inputsOf(id);
  const isTouched = (/** @type {Input} */ input) =>
    isChoice(input) ? input.checked !== input.defaultChecked : input.value !== input.defaultValue;
  const touched = new Set(inputs.filter(isTouched).map((input) => input.name));
  for (const input of inputs) {
    const value = values[input.name];
    if (value === undefined || touched.has(input.name)) continue;
    if (isChoice(input)) input.checked = value.split(",").includes(input.value);
    else input.value = value;
    const fold = input.closest("details");
    if (fold && isTouched(input)) fold.open = true;
  }
}
