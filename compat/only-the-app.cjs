// Loaded before Postman's tools. It notes each address that they connect to, and refuses all but the app's.
const fs = process.getBuiltinModule('node:fs');
const { Socket } = process.getBuiltinModule('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [{ host, port }] = args.flat();
  const address = `${host}:${port}`;
  fs.appendFileSync('connections.txt', `${address}\n`);
  if (address !== process.env.APP_ADDRESS) throw new Error(`${address} is not the app.`);
  return connect.apply(this, args);
};
