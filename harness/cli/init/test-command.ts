// The command that most likely runs a project's tests.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord } from '../../core/problem.ts';
import { manifestIn, type Project } from './project.ts';

export function testCommandOf({ folder, manager }: Project): string | undefined {
  const has = (...names: string[]): boolean => names.some((name) => existsSync(join(folder, name)));
  const { scripts } = manifestIn(folder);
  // The script that `npm init` writes only fails.
  if (isRecord(scripts) && typeof scripts.test === 'string' && !scripts.test.startsWith('echo '))
    return `${manager.name} ${manager.name === 'bun' ? 'run ' : ''}test`;
  if (has('pom.xml')) return `${has('mvnw') ? './mvnw' : 'mvn'} test`;
  if (has('build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'))
    return `${has('gradlew') ? './gradlew' : 'gradle'} test`;
  return has('pyproject.toml', 'setup.py', 'setup.cfg')
    ? `${has('.venv/bin/python') ? '.venv/bin/python' : 'python3'} -m pytest`
    : undefined;
}
