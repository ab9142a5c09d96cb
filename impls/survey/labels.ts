// What each finding of the survey is, model-labelled.
export interface Label {
  /** Matches a finding's kind, summary and first place, with spaces between them. */
  shows: RegExp;
  is: 'bug' | 'arguable' | 'false';
  reason: string;
}

export const LABELS: Record<string, Label[]> = {};
