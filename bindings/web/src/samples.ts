// The tables on offer.

import levers from "../../../samples/learn/levers.csv";
import parcels from "../../../samples/learn/parcels.csv";
import regions from "../../../samples/learn/regions.csv";

/** A tariff with a cap and a premium, in which three fees were mistyped. */
function postage(): string {
  const slips = [17, 64, 101];
  const rows = Array.from({ length: 120 }, (_, row) => {
    const [kg, express] = [1 + ((row * 7) % 40), row % 3 === 0];
    const fee = Math.min(50, 4 + 2 * kg) + (express ? 9 : 0) + (slips.includes(row) ? row : 0);
    return `${kg},${express},${fee}\n`;
  });
  return `kg,express,fee\n${rows.join("")}`;
}

export const SAMPLES: { name: string; about: string; text: string }[] = [
  { name: "regions", about: "points in a plane", text: regions },
  { name: "parcels", about: "dates, text and decimals", text: parcels },
  { name: "levers", about: "three classes", text: levers },
  { name: "postage", about: "a tariff, with slips", text: postage() },
];
