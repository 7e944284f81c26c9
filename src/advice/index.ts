export { errorHandler, errorHandling } from './error-handling.js';
export type { ErrorHandling } from './error-handling.js';
export type { MountOptions } from './middleware/mount.js';
export type { ErrorHandlingOptions, TranslationName, TranslationOverrides } from './options.js';
export { defaultReporter, isSystemFailure, type Failure, type Reporter } from './report.js';

export { advice, mapping, resolver } from './handlers/advice.js';
export type { Advice, AdviceOptions, BindingRules, MappingTable } from './handlers/advice.js';
export { controller, stereotype } from './handlers/controller.js';
export type { Action, Controller, Method, Route, RouteOptions } from './handlers/controller.js';
export type { Handler, HandlerContext, Step } from './handlers/handlers.js';
export type { ErrorDetails } from './error-details.js';
export type { Answer, Format, Model, Recovery } from './handlers/answer.js';
export { converter, type Converter } from './handlers/converter.js';
export type { Messages, MessageSubject } from './handlers/messages.js';
export type { Rendered, Renderer, RenderInput } from './handlers/renderer.js';

export { captureAllStacks, Fault, StatusError } from './errors/fault.js';
export type { Declaration, FaultOptions, FieldError, Layer } from './errors/fault.js';
export { causeChain, findCause, NonError } from './errors/causes.js';
export { memberOf, messageOf } from './errors/members.js';
export type { Chain, ErrorClass } from './errors/causes.js';
export { framesOf } from './errors/frames.js';
export { locationsOf, type SourceLocation } from './errors/locations.js';
export { messageForLog } from './errors/log-text.js';
export * from './errors/request-errors.js';
export * from './errors/system-errors.js';
export * from './errors/upstream-errors.js';

export { defaultAnswer } from './resolve/full-answer.js';
export type { Mishap } from './resolve/resolve.js';
export { AmbiguousHandlers } from './resolve/scope.js';

export { builtInPageStyleHash } from './render/built-in-style.js';
export { errorDetails, problemDetails } from './render/details.js';
export type { IncludePolicy, ProblemDetails } from './render/details.js';
export { setFlash, takeFlash } from './render/flash.js';
export { problemXml } from './render/problem-xml.js';
export { formatOf } from './render/negotiate.js';
export { defaultRenderers } from './render/renderers.js';
export { pathOf } from './render/path.js';

export { matchingRoutes, type MatchingRoute } from './http/matching-routes.js';
export {
  bindingOf,
  defaultStatusOf,
  failureOf,
  requestIdOf,
  routeOf,
} from './http/request-state.js';
export { createServer, type ServerOptions } from './http/server.js';

export { ContractBreach, contracts, type Contracts } from './tools/contracts.js';
export { parseAs, printAs } from './tools/convert.js';
export { withHandlers } from './tools/router-handlers.js';
export { upstream, type Upstream, type UpstreamOptions } from './tools/upstream.js';
export { validate, validateAsync } from './tools/validate.js';
export { watch, type Sighting } from './tools/watch.js';
