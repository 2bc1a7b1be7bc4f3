import { gauge, histogram } from '../metrics.js';

/** The `http_route` of every request that no route matched. */
export const UNMATCHED_ROUTE = 'unmatched';

/** The status counted when the client left before the answer was complete. */
export const CLIENT_CLOSED_STATUS = 499;

export const http = {
  requests: histogram({
    name: 'http_server_request_duration_seconds',
    help: 'Duration of inbound HTTP requests.',
    labels: ['http_request_method', 'http_route', 'http_response_status_code'],
  }),
  inFlight: gauge({
    name: 'http_server_active_requests',
    help: 'Inbound HTTP requests that are being served.',
  }),
  outbound: histogram({
    name: 'http_client_request_duration_seconds',
    help: 'Duration of outbound HTTP requests.',
    labels: [
      'http_request_method',
      'server_address',
      'server_port',
      'http_response_status_code',
      'error_type',
    ],
  }),
};
