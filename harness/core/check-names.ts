/** The checks in the order in which they run. Apart from the registry, so that the command need not load them. */
export const CHECKS = ['vectors', 'segmentation', 'properties', 'ownership', 'growth'] as const;
/** The check that `--against` adds. No list of checks names it. */
export const AGAINST = 'against';
export type CheckName = (typeof CHECKS)[number] | typeof AGAINST;

export const CHECK_SUMMARIES: Readonly<Record<(typeof CHECKS)[number], string>> = {
  vectors: 'golden inputs with known results',
  segmentation: 'the same input under every kind of cut, and promptness',
  properties: 'generated valid, boundary and malformed input; encoders against decoders',
  ownership: 'leaks, double releases, frames that change, memory that grows',
  growth: 'work that grows faster than the input',
};
