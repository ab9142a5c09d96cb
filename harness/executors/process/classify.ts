import type { Event } from '../../core/transcript.ts';
import type { Subject } from '../../subjects/contract.ts';

/** The event as the subject's `classify` has it. That is given an `Error` with the name and message of the process's. */
export function classified(event: Event, subject: Subject): Event {
  if (!('error' in event)) return event;
  const [, name = 'Error', text = event.message] = /^([\w.$]+)(?:: (.*))?$/s.exec(event.message) ?? [];
  const verdict = subject.classify?.(Object.assign(new Error(text), { name }));
  if (verdict === undefined) return event;
  const { message, after } = event;
  return verdict === 'crash' ? { site: name, ...event, crash: true } : { error: verdict, message, after };
}
