// @ts-check
// Pages and exports show what was stored. Only stored words are looked for, so that a page can be redesigned.

import { contains, csvRows, part } from "../expectations.js";
import { DEPARTMENT, REGION, RULES } from "../installation.js";
import { form, get } from "../requests.js";

/** @typedef {import("../replay.js").Planned} Planned */

/** @type {(who: import("../requests.js").Credential, pages: Record<string, string[]>) => Planned[]} */
const showing = (who, pages) =>
  Object.entries(pages).map(([path, texts]) => ({
    name: `stored page: ${path}`,
    request: get(path, who),
    keep: contains(...texts),
  }));

/** @type {(object: object, change: (value: any) => unknown) => object} */
const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** Schemas and descriptions may grow, so only each operation and its scope are kept. */
const operations = part(({ paths }) => ({
  paths: mapValues(paths, (methods) => mapValues(methods, ({ security }) => ({ security }))),
}));

/** @type {import("./index.js").Plan} */
export function storedPages({ users, tokens, cases, incidents, boardLink }) {
  const { number, secret } = cases.handedOver;
  const admin = users.admin.session;
  const month = new Date().toLocaleDateString("sv", { timeZone: "Asia/Tokyo" }).slice(0, 7);
  /** @type {(role: "council" | "department" | "central", by: string) => Planned} */
  const report = (role, by) => ({
    name: `stored figures, for ${role} by ${by}`,
    request: get(`/reports.csv?from=${month}&to=${month}&by=${by}`, users[role].session),
    keep: csvRows,
  });

  return [
    ...["/healthz", "/readyz", "/api/v1/announcement"].map((path) => ({ name: path, request: get(path, {}) })),
    ...showing(
      {},
      {
        [`/c/${tokens.first}`]: ["中央救急1"],
        [boardLink]: ["PA-000001", "みどり県立中央病院"],
        "/privacy": ["全国共通の架空の文面です。"],
        [`/privacy?region=${REGION.main}`]: ["みどり県だけの架空の文面です。"],
        [`/check/${REGION.main}`]: ["息をしていますか？"],
      },
    ),
    ...showing(users.central.session, {
      "/account": ["central", "iPad・Safari", "Windows・Firefox"],
      "/hospital/outcomes": ["PA-000001", "K-000123", "K-000124"],
      [`/hospital/outcomes/${number}`]: ["K-000123", "心原性脳塞栓症"],
      [`/hospital/cases/${number}/record`]: ["架空 太朗", "みどり市若葉町1-2-3", "朝食中に箸を落とした"],
    }),
    ...showing(users.dispatcher.session, {
      "/devices": ["中央救急1", "Android・Chrome"],
      "/dispatch/records": ["バスの横転"],
      [`/dispatch/records/${incidents.open}`]: ["みどり駅前の交差点", "燃料漏れはありません", "A-1", "北部救急1"],
    }),
    ...showing(users.regionAdmin.session, { "/admin/privacy": ["みどり県だけの架空の文面です。"] }),
    ...showing(admin, {
      "/admin/regions": ["みどり県", "しずか県"],
      [`/admin/regions/${REGION.main}`]: ["3650", "3600"],
      "/admin/areas": ["みどり中央", "みどり北部"],
      "/admin/neighbours": ["みどり中央", "みどり北部"],
      "/admin/hospitals": ["みどり県立中央病院", "しずか町立病院"],
      "/admin/hospitals/1": ["hospital1@example.test", "みどり市本町1丁目", "38.21", "140.31"],
      "/admin/hospitals/7": ["旧みどり診療所"],
      "/admin/hospital-phones": ["あおば市民病院", "0011"],
      "/admin/crews": ["中央救急1", DEPARTMENT, "みどり800あ3"],
      "/admin/crew-phones": ["中央救急1", "0001"],
      "/admin/cards": ["中央救急1", "中央救急2", "北部救急1"],
      "/admin/users": ["hidamari", "新任の当直医"],
      "/admin/dispatchers": ["dispatcher@example.test"],
      "/admin/council-users": ["協議会事務局"],
      "/admin/department-users": ["救急課", DEPARTMENT],
      "/admin/admins": ["region-admin"],
      "/admin/connections": ["指令システム", "電子カルテ", "https://region.invalid", "https://hospital.invalid"],
      "/admin/messages": ["komorebi@example.test", "あおば市民病院", "PA-000012"],
      "/admin/audit.csv": ["PA-000001", "incident:1", "call:1", "token:1"],
      "/admin/rules": ["みどり県 実施基準（架空）", "現場の判定の例", "自己判断の例", "みどり県MC協議会"],
      [`/admin/rules/${RULES.pastStandard}`]: ["みどり県 実施基準（架空）"],
      [`/admin/rules/${RULES.field}`]: ["顔のゆがみ", "出血しやすい", "発症時刻を確かめてください。"],
      [`/admin/rules/${RULES.draft}`]: ["普通に話せますか？"],
    }),
    { name: "stored standard", request: get(`/admin/rules/${RULES.standard}/download`, admin), keep: csvRows },
    { name: "stored protocol", request: get(`/admin/rules/${RULES.field}/download`, admin) },
    {
      name: "stored transport record, for its crew",
      request: form("/transport-record", { secret }),
      keep: contains("架空 太朗", "みどり県立中央病院", "ひだまり総合病院"),
    },
    ...["month", "area", "hospital", "crew", "urgency", "category"].map((by) => report("council", by)),
    report("department", "crew"),
    report("central", "month"),
    { name: "OpenAPI's operations", request: get("/api/v1/openapi.json"), keep: operations },
  ];
}
