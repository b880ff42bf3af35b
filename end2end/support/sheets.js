// A list of fictional hospitals, as an office keeps one.

import iconv from "iconv-lite";

const LINES = [
  "救急告示病院一覧（令和8年4月1日現在）,,,,,,",
  ",,,,,,",
  "No.,医療機関名称,電話（昼間）,電話（夜間）,緯度,経度,備考",
  "1,かえで記念病院,03-0000-0011,（０３）００００－００１２,３８．２５,１４０．３４,内科",
  "2,かえで記念病院,03-0000-0011,（０３）００００－００１２,３８．２５,１４０．３４,外科",
  ",,,,,,",
  "3,つばき台病院,03-0000-0021,300000022,,,",
];

/** Shift_JIS, with a title, blank rows, a repeat, a lost zero, and two columns that could be the hotline. */
export const UNTIDY_SHEET = { name: "hospitals.csv", mimeType: "text/csv", buffer: iconv.encode(LINES.join("\r\n"), "Shift_JIS") };

/** What it holds, given that the hotline is the night number. */
export const SHEET_HOSPITALS = [
  { name: "かえで記念病院", phone: "0300000012", latitude: 38.25, longitude: 140.34 },
  { name: "つばき台病院", phone: "0300000022", latitude: null, longitude: null },
];
