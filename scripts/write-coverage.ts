// Vitest ends its processes with a signal, which leaves V8 no time to write what they ran.
import { takeCoverage } from 'node:v8';
import { afterAll } from 'vitest';

afterAll(() => takeCoverage());
