/** Makes the phone's stored cases and drafts older. Moving its clock would not: the server's time decides. */
export function ageRecords(crew, milliseconds) {
  return crew.page.evaluate((milliseconds) => {
    const age = (name, value) => (["made_at", "taken_at", "saved_at"].includes(name) ? value - milliseconds : value);
    for (const key of Object.keys(localStorage).filter((key) => /^hanso\.(case|draft)\./.test(key))) {
      localStorage.setItem(key, JSON.stringify(JSON.parse(localStorage.getItem(key), age)));
    }
  }, milliseconds);
}
