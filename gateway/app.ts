import { Hono } from 'hono';
import type { Logger } from 'pino';
import { ShenasError } from '../lib/errors.ts';
import { assertOwnSite } from './browser-safety.ts';
import type { Credentials } from './credentials.ts';
import { errorToResponse } from './http-errors.ts';
import { withOpenApiRoute } from './openapi.ts';
import type { GatewayEnv, Route } from './route.ts';

interface AppParts {
  url: string;
  log: Logger;
  credentials: Credentials;
  routes: Route[];
  files: Hono<GatewayEnv>;
}

/** The order is the policy: whatever is under /api and not marked public comes after the token check. */
export function createApp({ url, log, credentials, routes, files }: AppParts): Hono<GatewayEnv> {
  const app = new Hono<GatewayEnv>();
  const mount = ({ method, path, answer }: Route): void => void app.on(method, path, answer);
  const allRoutes = withOpenApiRoute(routes, url);

  app.use((context, next) => {
    assertOwnSite(context.env.incoming.headers, url);
    return next();
  });
  allRoutes.filter((route) => route.isPublic).forEach(mount);
  app.use('/api/*', (context, next) => {
    credentials.assertBearer(context.req.header('authorization'));
    return next();
  });
  allRoutes.filter((route) => !route.isPublic).forEach(mount);
  app.route('/', files);

  app.notFound(({ req }) => {
    const message = `There is no ${req.method} ${req.path}. /api/openapi.json lists the routes.`;
    return errorToResponse(new ShenasError('not-found', message), log);
  });
  app.onError((error) => errorToResponse(error, log));
  return app;
}
