// What a baseline's entries excuse, besides failures with their very causes.

import { resolve } from 'node:path';
import type { Failure } from '../../core/failure.ts';
import type { FileReach } from '../../core/reach.ts';
import { digestOf } from '../../core/work-cache.ts';
import { linesOf } from '../../coverage/source-text.ts';
import { sameCause } from '../../engine/causes/same-cause.ts';
import type { SampleCrash } from '../../engine/suite.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import { FUZZ } from '../replay/regressions.ts';
import type { Cause } from '../triage/cause.ts';

const SAME_CODE = 'Its code is as it was when the baseline was written, which has faults of this kind.';

/** A digest of each source file that the cases ran. Line ends may differ between two checkouts of one commit. */
export function digestsOf(files: readonly FileReach[]): string[] {
  return [...new Set(files.map(({ file }) => digestOf(...linesOf(resolve(file))).slice(0, 12)))].sort();
}

/**
 * A decoder that trips on malformed input does so in many places, and each seed finds others. While its code is the
 * one that the baseline was written for, none of them can be new.
 */
export function excuseUnchanged(causes: readonly Cause[], baseline: SubjectBaseline, code: readonly string[]): void {
  if (!code.length || !code.every((digest) => baseline.code?.includes(digest))) return;
  const known = causes.filter((cause) => cause.known !== undefined);
  for (const cause of causes.filter((each) => !known.includes(each) && !each.checks.includes(FUZZ))) {
    const { fault, valid } = cause.evidence;
    const alike = known.filter(({ evidence }) => evidence.fault.kind === fault.kind && fault.kind !== 'changed');
    if (alike.some(({ evidence }) => valid !== true || sameCause(evidence, cause.evidence))) cause.known = SAME_CODE;
  }
}

/** The crashes on samples that the baseline does not list. One from before such lists has only its entries to go by. */
export function newlyCrashing(crashes: readonly SampleCrash[], { crashingSamples }: SubjectBaseline): Failure[] {
  return crashingSamples
    ? crashes.flatMap(({ digest, failure }) => (crashingSamples.includes(digest) ? [] : failure))
    : [];
}
