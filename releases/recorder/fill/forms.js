// @ts-check
// What crews type. Nobody here is real.

import { AREA, CREW_PHONE, RULES } from "../installation.js";

export const POSITION = { latitude: 38.2404, longitude: 140.3633 };

/** The least that a form needs. */
export const BARE = { areas: String(AREA.centre), phone: "+", protocol: String(RULES.field) };

export const VITALS = {
  scale: "jcs",
  jcs: "10",
  jcs_marks: "R,I",
  breathing: "22",
  pulse: "104",
  systolic: "178",
  diastolic: "96",
  spo2: "93",
  temperature: "36.8",
  rhythm: "irregular",
  oxygen: "2.5",
  spo2_on_oxygen: "98",
};

/** Nearly every field, but none whose reading depends on the clock. */
export const FULL = {
  ...BARE,
  ...VITALS,
  name: "架空 太郎",
  address: "みどり市若葉町1-2-3",
  sex: "male",
  era: "showa",
  birth_year: "23",
  birth_month: "4",
  birth_day: "5",
  complaint_chips: "麻痺・ろれつ不良,頭痛",
  complaint: "右手に力が入らない",
  history_chips: "高血圧,糖尿病",
  history: "心房細動",
  findings: "face,arm",
  event: "朝食中に箸を落とした",
  usual_hospital: "こもれび記念病院",
  usual_clinic: "わかば内科",
  medicines: "降圧薬",
  allergies: "造影剤",
  daily_activity: "一部介助",
  care_level: "要介護1",
  residence: "自宅（同居）",
  companion: "家族",
  treatment: "心電図,血糖測定",
  phone: CREW_PHONE,
};

/** Read against the clock, so only for what is stored before the replay. */
export const TIMES = { onset_day: "yesterday", onset_time: "2130", arrival_minutes: "12" };
