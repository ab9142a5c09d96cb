import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { isRecord } from '../../core/problem.ts';
import { portable } from '../../store/finding-file.ts';
import { plain } from '../plain-text.ts';
import { escaped, indent, keepsErrors, type Language, only, type TestPlan, testBody, valueCode } from './test-body.ts';

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (isRecord(value))
    return `{${Object.entries(value)
      .map(([key, item]) => `${literal(key)}: ${literal(item)}`)
      .join(', ')}}`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'number' && !Number.isFinite(value) ? `float("${value}")` : String(value ?? 'None');
}

const PYTHON: Language = {
  bytes: (bytes) => `b"${escaped(bytes)}"`,
  repeat: (bytes, times) => `${bytes} * ${times}`,
  list: (items) => `[${items.join(', ')}]`,
  copies: (item, times) => `[${item}] * ${times}`,
  concat: (lists) => lists.join(' + '),
  frame: (json) => valueCode(json, PYTHON, literal),
  feed: (chunks) => `asyncio.run(feed(${chunks}))`,
  declare: (name, value) => `${name} = ${value}`,
  call: (expression) => expression,
  equal: (actual, expected) => `assert ${actual} == ${expected}`,
  holds: (condition) => `assert ${condition}`,
  not: (condition) => `not ${condition}`,
  failed: (events) => `(ERROR in ${events})`,
  size: (list) => `len(${list})`,
  first: (list, count) => `${list}[:${count}]`,
  drop: (count) => `del events[:${count}]`,
  dropIf: (item) => `events = events[1:] if events[:1] == [${item}] else events  # It may be left out.`,
};

const plainCode = (ignore: string[]): string => `def plain(value, parents=()):
    """A frame as plain data, with its text as bytes."""
    if isinstance(value, enum.Enum):
        return plain(value.name if value.name in type(value).__members__ else value.value)
    if isinstance(value, (str, bytes, bytearray, memoryview)):
        return value.encode("utf-8", "surrogatepass") if isinstance(value, str) else bytes(value)
    if id(value) in parents or hasattr(value, "write"):
        return {"$cycle": True}
    parents += (id(value),)
    if dataclasses.is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in dataclasses.fields(value) if each.compare}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    elif isinstance(value, (list, tuple)):
        return [plain(item, parents) for item in value]
    elif not hasattr(value, "items") and (names := [*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())]):
        value = {name: getattr(value, name, None) for name in names if name[:2] != "__"}
    if hasattr(value, "items"):
        return {name: plain(item, parents) for name, item in value.items()${ignore.length ? ` if name not in ${literal(ignore)}` : ''}}
    return value`;

const joinCode = (pieces: string[]): string => `def add(events, frame):
    """A body may come in any pieces."""
    last = events[-1] if events else None
    name = next((name for name in ${literal(pieces)} if isinstance(frame, dict) and frame.get(name) is not None), None)
    if ${pieces.includes('.') ? 'frame == b"" or ' : ''}(name and not frame[name]):
        return${pieces.includes('.') ? '\n    if isinstance(frame, bytes) and isinstance(last, bytes):\n        events[-1] += frame\n        return' : ''}
    if name and isinstance(last, dict) and last.get(name) and {**last, name: 0} == {**frame, name: 0}:
        last[name] += frame[name]
    else:
        events.append(frame)`;

export function pythonTest(plan: TestPlan, { callable, path, form }: NonNullable<TestPlan['python']>): string {
  const { stored, assertion, structured } = plan;
  const [module, name] = form ? ['', `factory_for(${literal(form)})`] : callable.split(':');
  const pieces = plan.joined ? ['.'] : plan.pieces;
  const blind = assertion.type === 'survives' || assertion.type === 'ends';
  const frame = structured ? 'plain(frame)' : 'frame.encode() if isinstance(frame, str) else bytes(frame)';
  const emit = blind ? 'None' : pieces.length ? `add(events, ${frame})` : `events.append(${frame})`;
  let body = testBody(plan, PYTHON);
  if (assertion.type === 'survives') {
    const type = /^(?:struct\.)?(\w+)/.exec(assertion.error ?? 'RecursionError')?.[1];
    body.push(
      '# It may reject the input, but not like this.',
      `assert not [error for error in events if type(error).__name__ == "${type}"]`,
    );
  }
  if (stored.repeat) body = [`for _ in range(${stored.repeat}):`, ...indent(body, '    ')];
  if (assertion.type === 'ends')
    body = [
      'signal.signal(signal.SIGALRM, lambda *_: pytest.fail("it hangs"))',
      `signal.alarm(${Math.ceil(assertion.timeoutMs / 1000)})`,
      ...body,
      'signal.alarm(0)',
    ];
  const modules = [
    'asyncio',
    ...only(structured, 'dataclasses', 'enum'),
    ...only(assertion.type === 'ends', 'signal'),
    'sys',
  ];
  return [
    ...modules.map((each) => `import ${each}`),
    'from pathlib import Path',
    ...only(assertion.type === 'ends', '', 'import pytest'),
    '',
    `sys.path[:0] = [str(Path(__file__).parent / folder) for folder in ${literal(path.map((each) => portable(relative(dirname(plan.file), each)) || '.'))}]`,
    form
      ? readFileSync(join(PACKAGE_ROOT, 'adapters/python/framecheck_adapter/forms.py'), 'utf8').replace(/^.*\s+/, '')
      : `from ${module} import ${name.split('.')[0]}`,
    ...only(!keepsErrors(plan), '', 'ERROR = "an error"'),
    ...only(structured, '\n', plainCode(plan.ignore)),
    ...only(pieces.length, '\n', joinCode(pieces)),
    '\n\nasync def settled(result):\n    return await result if asyncio.iscoroutine(result) else result',
    '\n\nasync def feed(chunks):',
    '    events = []',
    `    codec = await settled(${name}(${literal(stored.options)}, lambda frame: ${emit}))`,
    '    try:',
    `        for ${stored.flush ? 'count, chunk in enumerate(chunks, 1)' : 'chunk in chunks'}:`,
    '            await settled(codec.write(chunk))',
    ...only(
      stored.flush,
      `            if count % ${stored.flush} == 0 and hasattr(codec, "flush"):\n                await settled(codec.flush())`,
    ),
    ...only(assertion.type !== 'prompt', '        if hasattr(codec, "end"):\n            await settled(codec.end())'),
    keepsErrors(plan)
      ? '    except Exception as error:\n        events.append(error)'
      : '    except Exception:\n        events.append(ERROR)',
    '    return events',
    `\n\ndef test_${stored.role}():`,
    ...indent([`# ${plain(plan.title)}`, ...body], '    '),
    '',
  ].join('\n');
}
