import * as z from 'zod';
import { strict } from '../../store/schema.ts';
import type { Budget } from '../settings/contract.ts';

export const MEASURES = ['ratio', 'exponent', 'copies', 'peakMiB', 'megabytesPerSecond', 'framesPerSecond'] as const;
export type Measure = (typeof MEASURES)[number];

const limit = z.number().min(0).optional();

export const budgetSchema: z.ZodType<Budget> = strict({
  subject: z.string(),
  workloads: z.array(z.string()).min(1).optional(),
  against: z.string().optional(),
  ratio: limit,
  exponent: z.number().min(1).optional(),
  copies: limit,
  peakMiB: limit,
  megabytesPerSecond: limit,
  framesPerSecond: limit,
})
  .refine((budget) => (budget.ratio === undefined) === (budget.against === undefined), {
    error: '"ratio" and "against" go together',
  })
  .refine((budget) => budget.against !== budget.subject, { error: '"against" must name another subject' })
  .refine((budget) => MEASURES.some((measure) => budget[measure] !== undefined), {
    error: `it sets no limit. Give one of ${MEASURES.join(', ')}`,
  });
