// What the demo starts with, and a patient to add. Everyone is fictional.

export const HOSPITALS = { 1: "みどり県立中央病院", 2: "あおば市民病院", 3: "ひだまり総合病院", 6: "みどり北部医療センター" };
export const AREAS = { central: "みどり中央", north: "みどり北部" };
export const CREW = { name: "あおば第1救急隊", vehicle: "みどり800 あ 1191", phone: "09000000001" };
export const hotlineOf = (hospital) => `tel:030000000${hospital}`;
export const PASSWORD = "kaede tsubaki 47 yama";

/** Newest first, as a list shows them. */
export const OPEN_CASES = ["PA-000003", "PA-000002", "PA-000001"];

export const PATIENT = {
  name: "試験 三郎",
  sex: "男性",
  era: "昭和",
  birth: ["25", "3", "4"],
  complaint: "突然の激しい頭痛",
  history: "心房細動",
  jcs: "10",
  pulse: "112",
  spo2: "93",
};
export const BIRTH_SHOWN = "昭和25年3月4日（1950年）";

/** PATIENT's name or birth date, as text or as JSON. */
export const IDENTITY = /試験|三郎|昭和25|1950年|1950-03|year\W+1950/;
