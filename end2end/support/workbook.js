// The least that makes an .xlsx file.

import { gzipSync } from "node:zlib";

const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** One sheet, with these cells down its first column. */
export function workbook(cells) {
  const rows = cells.map((text) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`);
  const link = (type, target) =>
    `<Relationships><Relationship Id="rId1" Type="${RELATIONSHIPS}/${type}" Target="${target}"/></Relationships>`;
  const sheets = `<sheets><sheet name="一覧" sheetId="1" r:id="rId1"/></sheets>`;
  return zip({
    "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONSHIPS}">${sheets}</workbook>`,
    "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
  });
}

const short = (number) => Buffer.from([number, number >> 8]);
const long = (number) => Buffer.concat([short(number), short(number >> 16)]);
const signature = (...kind) => Buffer.from([0x50, 0x4b, ...kind]);

function zip(files) {
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, text] of Object.entries(files)) {
    // Gzip holds the same deflated bytes, checksum and length that a zip entry does.
    const [name, gzip] = [Buffer.from(path), gzipSync(text)];
    const [deflated, checksum, length] = [gzip.subarray(10, -8), gzip.subarray(-8, -4), gzip.subarray(-4)];
    const [version, flags, method, time] = [short(20), short(0), short(8), long(0)];
    const header = [version, flags, method, time, checksum, long(deflated.length), length, long(name.length)];
    const listed = [signature(1, 2), version, ...header, Buffer.alloc(10), long(body.length), name];
    directory = Buffer.concat([directory, ...listed]);
    body = Buffer.concat([body, signature(3, 4), ...header, name, deflated]);
  }
  const count = short(Object.keys(files).length);
  const end = [signature(5, 6), long(0), count, count, long(directory.length), long(body.length), short(0)];
  return Buffer.concat([body, directory, ...end]);
}
