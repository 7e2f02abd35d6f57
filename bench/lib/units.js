export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;

const UNITS = { GiB, MiB, KiB, B: 1 };

export function parseSize(text) {
  const [, amount, unit] = /^([1-9]\d*)(GiB|MiB|KiB|B)$/.exec(text) ?? [];
  if (!unit) throw new Error(`"${text}" is not a size such as 16KiB, 512MiB or 10GiB`);
  return amount * UNITS[unit];
}

export function formatSize(bytes) {
  const [unit, factor] = Object.entries(UNITS).find(([, factor]) => bytes % factor === 0);
  return `${bytes / factor} ${unit}`;
}

export const formatCount = (count) => count.toLocaleString('en-US');
export const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
