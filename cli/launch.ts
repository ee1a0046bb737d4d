#!/usr/bin/env node
import { runCommand } from './code-cache.js';

runCommand();
