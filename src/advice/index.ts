export { errorHandling } from './error-handling.js';
export type { ErrorHandling, ErrorHandlingOptions, MountOptions } from './error-handling.js';
export { isSystemFailure, type Failure, type Reporter } from './report.js';

export { advice, mapping, resolver } from './handlers/advice.js';
export type { Advice, AdviceOptions, BindingRules, MappingTable } from './handlers/advice.js';
export { controller, stereotype } from './handlers/controller.js';
export type { Action, Controller, Method, Route, RouteOptions } from './handlers/controller.js';
export type { Answer, Handler, HandlerContext, Model } from './handlers/handlers.js';

export { Fault, StatusError } from './errors/fault.js';
export type { Declaration, FaultOptions, FieldError, Layer } from './errors/fault.js';
export { causeChain, findCause, framesOf, memberOf, NonError } from './errors/causes.js';
export type { Chain, ErrorClass } from './errors/causes.js';
export * from './errors/request-errors.js';
export * from './errors/system-errors.js';
export * from './errors/upstream-errors.js';

export type { Mishap, Step } from './resolve/resolve.js';
export { AmbiguousHandlers } from './resolve/scope.js';
export type { TranslationName, TranslationOverrides } from './resolve/translations.js';

export { builtInPageStyleHash } from './render/built-in-page.js';
export type { ErrorDetails, IncludePolicy, ProblemDetails } from './render/details.js';
export { formatOf, type Format } from './render/negotiate.js';
export { defaultRenderers } from './render/renderers.js';
export type { Rendered, Renderer, RenderInput } from './render/renderers.js';

export { bindingOf, failureOf, pathOf, requestIdOf, routeOf } from './http/exchange.js';
export { createServer, type ServerOptions } from './http/server.js';

export { ContractBreach, contracts, type Contracts } from './tools/contracts.js';
export { upstream, type Upstream, type UpstreamOptions } from './tools/upstream.js';
export { validate } from './tools/validate.js';
export { watch, type Sighting } from './tools/watch.js';
