import { router as notes } from './notes/routes.js';
import { expressiveServer, swaggerBuilder } from './toolkit.js';

const config = swaggerBuilder().withInfo({ title: 'Notes API', version: '0.1.0' }).build();

/** An ordinary Express app. Requests pass these steps in this order. */
export const app = expressiveServer()
  .withRequestId()
  .withHealth()
  .withMorgan()
  .withHelmet()
  .withRoutes(notes)
  .withSwagger({ config })
  .build();
