/** A step of a GitHub workflow, as lines of YAML. */
export type Step = string[];

/** GitHub fills these in. They go to `env`, and never into a command. */
export const expression = (text: string): string => `\${{ ${text} }}`;

/** Text as a value in a workflow, in which GitHub finds no expression of the text's own. */
export const literal = (text: string): string =>
  JSON.stringify(text.replace(/\$\{\{/g, (start) => expression(`'${start}'`)));

/** What decides how a package manager is set up. */
export interface Clues {
  /** The `packageManager` field, or an empty string. */
  declared: string;
  /** The path of the package.json that would hold that field, from the root of the repository. */
  manifest: string;
  /** The beginning of the lock file, or an empty string. */
  lock: string;
}

export interface PackageManager {
  name: string;
  locks: string[];
  /** Where two share a name: whether it is this one. */
  suits?(clues: Clues): boolean;
  /** Steps that make it available, once Node.js is. */
  setUp?(clues: Clues): Step[];
  /** Installs what the lock file says. */
  install: string;
  addDev: string;
  /** Runs a program of an installed package. */
  exec: string;
}

/** pnpm refuses a lock file of another generation. */
function pnpmMajor(lock: string): number {
  const version = /lockfileVersion: ['"]?(\d+)/.exec(lock)?.[1];
  return version === '5' ? 7 : version === '6' ? 8 : 10;
}

export const NPM: PackageManager = {
  name: 'npm',
  locks: ['package-lock.json', 'npm-shrinkwrap.json'],
  install: 'npm ci',
  addDev: 'npm install --save-dev',
  exec: 'npx --no --',
};

/** npm is last, since its lock file is the one that gets left behind by mistake. */
export const PACKAGE_MANAGERS: readonly PackageManager[] = [
  {
    name: 'pnpm',
    locks: ['pnpm-lock.yaml'],
    // The action fails if it is given two versions, or none.
    setUp: ({ declared, manifest, lock }) => [
      [
        'uses: pnpm/action-setup@v6',
        'with:',
        declared ? `  package_json_file: ${literal(manifest)}` : `  version: ${pnpmMajor(lock)}`,
      ],
    ],
    install: 'pnpm install --frozen-lockfile',
    addDev: 'pnpm add --save-dev',
    exec: 'pnpm exec',
  },
  {
    name: 'yarn',
    locks: ['yarn.lock'],
    suits: ({ declared, lock }) => (declared ? !declared.startsWith('yarn@1.') : lock.includes('__metadata:')),
    // Node.js 25 and later come without Corepack.
    setUp: () => [['run: npm install --global --force corepack && corepack enable']],
    install: 'yarn install --immutable',
    addDev: 'yarn add --dev',
    exec: 'yarn run',
  },
  {
    name: 'yarn',
    locks: ['yarn.lock'],
    install: 'yarn install --frozen-lockfile',
    addDev: 'yarn add --dev',
    exec: 'yarn run',
  },
  {
    name: 'bun',
    locks: ['bun.lock', 'bun.lockb'],
    setUp: () => [['uses: oven-sh/setup-bun@v2']],
    install: 'bun install --frozen-lockfile',
    addDev: 'bun add --dev',
    exec: 'bun run',
  },
  NPM,
];
