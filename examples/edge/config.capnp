# deno task pack && npx workerd serve examples/edge/config.capnp
using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "abridge", worker = .worker)],
  sockets = [(name = "http", address = "127.0.0.1:4242", http = (), service = "abridge")],
);

const worker :Workerd.Worker = (
  compatibilityDate = "2025-01-01",
  modules = [
    (name = "worker.js", esModule = embed "worker.js"),
    (name = "abridge.js", esModule = embed "../../dist/edge/abridge.js"),
    (name = "kernels.wasm", wasm = embed "../../dist/edge/kernels.wasm"),
  ],
);
