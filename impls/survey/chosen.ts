/** The one subject that `SURVEY_SUBJECT` names, or without it, all. */
export function chosen<Each extends { name: string }>(subjects: Each[]): Each[] {
  return subjects.filter(({ name }) => name === (process.env.SURVEY_SUBJECT ?? name));
}
