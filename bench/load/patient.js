import { newId } from "../rig/http.js";

const PATIENT = {
  name: "訓練 太郎",
  sex: "male",
  era: "showa",
  birth_year: "25",
  birth_month: "3",
  birth_day: "4",
  history: "高血圧、糖尿病",
  scale: "jcs",
  jcs: "0",
  breathing: "18",
  pulse: "88",
  systolic: "142",
  diastolic: "86",
  spo2: "97",
  temperature: "36.8",
};

/**
 * What a crew's phone sends for an ordinary patient, to the hospitals of its own area.
 * @param {import("../setup/plan.js").Area} area
 * @param {import("../setup/plan.js").Crew} crew
 * @param {string} marker by which hospitals' screens will know the case
 */
export function registration(area, crew, marker) {
  const form = { ...PATIENT, complaint: `夕食後から続く右下腹部の痛み。嘔吐2回。${marker}`, areas: String(area.id) };
  return { token: crew.token, registration: { secret: newId(), form, position: area.position } };
}
