// Go and Rust get an adapter in the project. The config's `build` compiles it, today and for the base of `--against`.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Problem } from '../../../core/problem.ts';
import { quoted } from '../subject-text.ts';
import { type Language, type Start, SUBJECTS, template } from './language.ts';

const ADAPTER = `${SUBJECTS}/adapter`;

/** The first of `files` is the one to edit. */
function adapter(
  language: string,
  files: string[],
  command: string[],
  named: string | undefined,
): Omit<Start, 'setUp' | 'build'> {
  const example = `${ADAPTER}/${files[0]}`;
  if (named !== undefined) throw new Problem(`--decoder: leave it out, and call your decoder in ${example}`);
  return {
    name: 'decoder',
    lines: [`command: [${command.map(quoted).join(', ')}],`, "cwd: 'adapter',"],
    example,
    files: Object.fromEntries(files.map((file) => [`${ADAPTER}/${file}`, template(`${language}/${file}`)])),
    remarks: [],
  };
}

export const go: Language = {
  markers: ['go.mod'],
  start(project, _sources, named) {
    const start = adapter('go', ['decoder.go', 'main.go'], ['./bin/adapter'], named);
    start.files[`${ADAPTER}/.gitignore`] = 'bin/\n';
    if (!existsSync(join(project, 'go.mod'))) start.files[`${ADAPTER}/go.mod`] = 'module adapter\n\ngo 1.18\n';
    return {
      ...start,
      setUp: [['uses: actions/setup-go@v6', 'with:', '  go-version: stable']],
      build: `go build -C ${ADAPTER} -trimpath -buildvcs=false -o bin/`,
    };
  },
};

export const rust: Language = {
  markers: ['Cargo.toml'],
  start(_project, _sources, named) {
    const start = adapter(
      'rust',
      ['src/decoder.rs', 'src/main.rs', 'Cargo.toml'],
      ['./target/debug/framecheck-adapter'],
      named,
    );
    start.files[`${ADAPTER}/.gitignore`] = 'target/\n';
    return {
      ...start,
      setUp: [['run: rustup update stable']],
      build: `cargo build --manifest-path ${ADAPTER}/Cargo.toml --target-dir ${ADAPTER}/target`,
    };
  },
};
