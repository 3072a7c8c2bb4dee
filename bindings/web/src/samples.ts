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

/** Invoices with three computed columns, in which two totals were mistyped. */
function invoices(): string {
  const slips: Record<number, number> = { 23: 900, 71: -10 };
  const rows = Array.from({ length: 150 }, (_, row) => {
    const quantity = 1 + ((row * 7) % 12);
    const price = 199 + ((row * row * 37 + row * 101) % 4800);
    const net = quantity * price;
    const vat = Math.round(net / 5);
    const amounts = [price, net, vat, net + vat + (slips[row] ?? 0)].map((cents) => (cents / 100).toFixed(2));
    return `INV-${1000 + row},${quantity},${amounts.join(",")}\n`;
  });
  return `invoice,quantity,price,net,vat,total\n${rows.join("")}`;
}

export const SAMPLES: { name: string; about: string; text: string }[] = [
  { name: "invoices", about: "a ledger, with slips", text: invoices() },
  { name: "regions", about: "points in a plane", text: regions },
  { name: "parcels", about: "dates, text and decimals", text: parcels },
  { name: "levers", about: "three classes", text: levers },
  { name: "postage", about: "a tariff, with slips", text: postage() },
];
