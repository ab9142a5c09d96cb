import { type Venv, venvIn } from '../foreign/venv.ts';

export const VENV: Venv = venvIn(import.meta.dirname);
export const { python: PYTHON, requirements: REQUIREMENTS, installed: INSTALLED } = VENV;
