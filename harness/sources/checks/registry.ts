import type { CheckName } from '../../core/check-names.ts';
import { against } from './against.ts';
import type { Check } from './check.ts';
import { growth } from './growth.ts';
import { ownership } from './ownership.ts';
import { properties } from './properties.ts';
import { segmentation } from './segmentation.ts';
import { vectors } from './vectors.ts';

export const checks: Readonly<Record<CheckName, Check>> = {
  vectors,
  segmentation,
  properties,
  ownership,
  growth,
  against,
};
