export const REPORTERS = [
  'terminal',
  'dialects',
  'json',
  'html',
  'markdown',
  'compatibility',
  'junit',
  'github',
  'badge',
] as const;
export type ReporterName = (typeof REPORTERS)[number];
