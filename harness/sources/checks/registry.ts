import type { CheckName } from '../../core/check-names.ts';
import type { Check } from './check.ts';
import { ownership } from './ownership.ts';
import { properties } from './properties.ts';
import { segmentation } from './segmentation.ts';
import { vectors } from './vectors.ts';

/** `growth` chooses each size by what the last one cost, so it is no list of cases: see harness/growth. */
export const checks: Readonly<Record<Exclude<CheckName, 'growth'>, Check>> = {
  vectors,
  segmentation,
  properties,
  ownership,
};
