import { Hono } from 'hono';
import type { Logger } from 'pino';
import type { Arrivals } from '../lib/arrivals.ts';
import { ShenasError } from '../lib/errors.ts';
import type { Access } from './access.ts';
import { assertOwnSite } from './browser-safety.ts';
import { limitRequests } from './capacity.ts';
import { errorToResponse } from './http-errors.ts';
import { withOpenApiRoute } from './openapi.ts';
import type { GatewayEnv, Route } from './route.ts';
import type { Site } from './site.ts';

interface AppParts {
  arrivals: Arrivals;
  site: Site;
  log: Logger;
  access: Access;
  routes: Route[];
  files: Hono<GatewayEnv>;
}

/** The order is the policy: whatever is under /api and not marked public comes after the token check. */
export function createApp({ arrivals, site, log, access, routes, files }: AppParts): Hono<GatewayEnv> {
  const app = new Hono<GatewayEnv>();
  const mount = ({ method, path, answer }: Route): void => void app.on(method, path, answer);
  const allRoutes = withOpenApiRoute(routes, site.url);

  app.use((context, next) => {
    assertOwnSite(context.env.incoming, site);
    return next();
  });
  allRoutes.filter((route) => route.isPublic).forEach(mount);
  app.use('/api/*', (context, next) => {
    context.set('bearer', access.admit(context.req.header('authorization'), context.env.outgoing));
    return next();
  });
  // After the token check, so that a stranger cannot take the places.
  app.use('/api/*', limitRequests(arrivals));
  allRoutes.filter((route) => !route.isPublic).forEach(mount);
  app.get('/certificate.crt', (context) => {
    const authority = site.authority();
    const headers = { 'content-type': 'application/x-x509-ca-cert' };
    return authority ? context.body(authority.toString(), 200, headers) : context.notFound();
  });
  app.route('/', files);

  app.notFound(({ req }) => {
    const message = `There is no ${req.method} ${req.path}. /api/openapi.json lists the routes.`;
    return errorToResponse(new ShenasError('not-found', message), log);
  });
  app.onError((error) => errorToResponse(error, log));
  return app;
}
