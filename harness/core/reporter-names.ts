export const REPORTERS = ['terminal', 'json', 'html', 'markdown', 'junit', 'github', 'badge'] as const;
export type ReporterName = (typeof REPORTERS)[number];
