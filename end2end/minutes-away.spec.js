// The ambulance moves, and the destination sees the minutes fall.

import { PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";

/** This far south of hospital 1. */
const south = (kilometres) => ({ latitude: 38.25 - kilometres / 111.2, longitude: 140.37, accuracy: 10 });

test("the minutes fall as the ambulance nears, and sharing stops on arrival", async ({ demo, devices, crew, hospital }) => {
  const [ward, wall] = [await hospital(1), await hospital(1)];
  await wall.showArrivals();
  const number = await crew.register(PATIENT);
  await ward.openCase(number);
  await ward.confirm();
  await expect(wall.arrivals).toContainText([/約\d+分.*現場からの目安/]);
  await expect(wall.main).toContainText("道路の経路や渋滞は計算していません");

  const driveTo = (kilometres, shown) =>
    expect(async () => {
      await crew.context.setGeolocation(south(kilometres));
      // Ends the phone's wait for its next position.
      await crew.page.evaluate(() => window.dispatchEvent(new Event("online")));
      await expect(wall.arrivals).toContainText([shown], { timeout: 1200 });
    }).toPass({ timeout: 20_000 });

  await crew.press("現場出発");
  await driveTo(8, /約([89]|1\d)分.*残り8\.0 km・位置は\d+秒以内/);
  await expect(crew.main).toContainText("位置を共有中");
  await driveTo(1, /約[12]分.*残り1\.0 km/);
  await expect(ward.main.locator(".case-times")).toContainText(/約[12]分.*残り1\.0 km/);
  await expect(crew.destination).toContainText(/約[12]分.*残り1\.0 km/);
  const centre = await devices.tablet(demo);
  await centre.open("/demo/dispatch");
  await expect(centre.row(number)).toContainText(/約[12]分.*残り1\.0 km/);

  await crew.press("病院到着");
  await expect(wall.arrivals).toContainText(["到着済み"]);
  await expect(crew.main).not.toContainText("位置を共有中");
});
