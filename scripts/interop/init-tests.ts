// `init --tests` on a small project of each language, then a run, then the gate on a change of one token.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Shell } from '../package/commands.ts';

/** A JVM that lives for seconds spends most of them in its best compiler. */
const FRAMECHECK = ['env', 'MAVEN_OPTS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', 'node_modules/.bin/framecheck'];
const QUICK = ['--checks', 'segmentation', '--effort', '0.02', '--jobs', '1'];

interface Sample {
  tests: string;
  /** What `init` must have written, by file. */
  written: Record<string, RegExp>;
  change: [file: string, from: string, to: string];
  /** A quicker build for the gate than the config's, which `init` has run already. */
  build?: string;
}

const PROJECTS: Record<string, Sample> = {
  node: {
    tests: 'node --test',
    written: { 'frame-parser.ts': /new FrameParser\(1\), write: 'parse', events: \['frame'\]/ },
    change: ['parser.js', 'subarray(this.size, end)', 'subarray(0, end)'],
  },
  python: {
    tests: 'python3 -m unittest',
    written: { 'frame-parser.ts': /wire.FrameParser\(1\)',\s+feed: 'feed'/ },
    change: ['wire.py', '[self.size : end]', '[0 : end]'],
  },
  maven: {
    tests: 'mvn -B -q test',
    written: {
      'decoders.ts':
        /Parsers.read\(in -> new wire.FrameReader\(in\).*new LineBasedFrameDecoder\(80\)', 'new wire.WordDecoder\(true\)/s,
    },
    change: ['src/main/java/wire/WordDecoder.java', 'toUpperCase', 'toLowerCase'],
    build:
      'javac -J-XX:TieredStopAtLevel=1 -cp "PROJECT/target/dependency/*" -d target/classes src/main/java/wire/*.java',
  },
};

/** `outer` is in a new folder that has the package installed. */
export function tryInitTests(outer: Shell): void {
  for (const [name, { tests, written, change, build }] of Object.entries(PROJECTS)) {
    const shell = new Shell(join(outer.folder, name));
    const at = (file: string): string => join(shell.folder, file);
    mkdirSync(shell.folder);
    cpSync(`scripts/interop/tested/${name}`, shell.folder, { recursive: true });
    symlinkSync(join(outer.folder, 'node_modules'), at('node_modules'), 'junction');
    writeFileSync(at('.gitignore'), 'node_modules\nreports\ntarget\n');
    assert.match(shell.run([...FRAMECHECK, 'init', '--tests', tests]), /will be committed/);
    for (const [file, text] of Object.entries(written))
      assert.match(readFileSync(at(`subjects/${file}`), 'utf8'), text);
    for (const args of [['init'], ['add', '-A'], ['commit', '-m', 'start']])
      shell.run(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args]);
    const [file, from, to] = change;
    writeFileSync(at(file), readFileSync(at(file), 'utf8').replace(from, to));
    const flags = build ? ['--build', build.replace('PROJECT', shell.folder)] : [];
    shell.run([...FRAMECHECK, 'run', '--against', 'git:HEAD', ...QUICK, ...flags], 1);
    assert.deepEqual([...new Set(shell.result().findings.map(({ kind }) => kind))], ['changed']);
    console.log(`ok  init --tests "${tests}" writes a gate that a change fails`);
  }
}
