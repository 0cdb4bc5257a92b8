import { fileURLToPath } from 'node:url';
import { getEnvVar } from 'expressive-kit';
import { start } from './start.js';
import { openPglite } from './store/pglite.js';
import { openPostgres } from './store/postgres.js';

const logger = console;
const { DATABASE_URL } = process.env;

const database = DATABASE_URL
  ? openPostgres(DATABASE_URL, logger)
  : await openPglite(getEnvVar('DATA_DIR', fileURLToPath(new URL('.data', import.meta.url))));

const { url } = await start({ database, logger }, database.close);
logger.info(`Try the API at ${url}/api-docs`);
