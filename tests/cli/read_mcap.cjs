// Reads an MCAP file with npm's readers, and prints what it holds as JSON. It fails on a wrong
// checksum or index, a definition that differs from ROS 2's, or bytes that ROS 2 would not write.
// Usage: node read_mcap.cjs FILE
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { McapIndexedReader, McapStreamReader } = require("@mcap/core");
const { parse } = require("@foxglove/rosmsg");
const { MessageReader, MessageWriter } = require("@foxglove/rosmsg2-serialization");
const { decompress } = require("fzstd");

const file = fs.readFileSync(process.argv[2]);
const decompressHandlers = { zstd: (bytes) => decompress(bytes) };

// The fields of each type in a definition, without constants and default values.
function layout(text) {
  return Object.fromEntries(parse(text, { ros2: true }).map((type) => [
    type.name ?? "",
    type.definitions.filter((field) => !field.isConstant)
      .map((field) => [field.name, field.type, !!field.isArray, field.arrayLength]),
  ]));
}

function codecFor(schema) {
  const text = new TextDecoder().decode(schema.data);
  assert.equal(schema.encoding, "ros2msg");
  for (const release of schema.name.startsWith("simrun_msgs/") ? [] : ["humble", "jazzy"]) {
    const folder = path.dirname(require.resolve("@foxglove/rosmsg-msgs-common"));
    const official = fs.readFileSync(`${folder}/../msgdefs/ros2${release}/${schema.name}.msg`);
    const ours = layout(text);
    // The official files leave builtin_interfaces/Time out, as the parser knows it.
    delete ours["builtin_interfaces/Time"];
    const theirs = layout(official.toString());
    delete theirs["builtin_interfaces/Time"];
    assert.deepEqual(ours, theirs);
  }
  const types = parse(text, { ros2: true });
  return { reader: new MessageReader(types), writer: new MessageWriter(types) };
}

function streamedMessages() {
  const reader = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  reader.append(file);
  const messages = [];
  for (let record; (record = reader.nextRecord());) {
    if (record.type === "DataEnd") assert.notEqual(record.dataSectionCrc, 0);
    if (record.type === "Message") messages.push(record);
  }
  assert.ok(reader.done() && reader.bytesRemaining() === 0);
  return messages;
}

async function main() {
  const readable = {
    size: async () => BigInt(file.length),
    read: async (at, size) => file.subarray(Number(at), Number(at + size)),
  };
  const indexed = await McapIndexedReader.Initialize({ readable, decompressHandlers });
  const streamed = streamedMessages();
  assert.notEqual(indexed.footer.summaryCrc, 0);
  assert.equal(indexed.statistics.messageCount, BigInt(streamed.length));
  assert.equal(indexed.statistics.messageEndTime, streamed.at(-1).logTime);
  assert.equal(indexed.statistics.chunkCount, indexed.chunkIndexes.length);
  for (const [opcode, group] of indexed.summaryOffsetsByOpcode) {
    assert.equal(file[Number(group.groupStart)], opcode);
  }

  const topics = {};
  for (const channel of indexed.channelsById.values()) {
    const schema = indexed.schemasById.get(channel.schemaId);
    const { reader, writer } = codecFor(schema);
    const own = streamed.filter((message) => message.channelId === channel.id);
    const topic = (topics[channel.topic] = { type: schema.name, times_ns: [], messages: [] });
    for await (const message of indexed.readMessages({ topics: [channel.topic] })) {
      assert.equal(Buffer.compare(message.data, own[topic.messages.length].data), 0);
      const value = reader.readMessage(message.data);
      assert.equal(Buffer.compare(writer.writeMessage(value), message.data), 0, channel.topic);
      topic.times_ns.push(Number(message.logTime));
      topic.messages.push(value);
    }
    assert.equal(topic.messages.length, own.length);
    assert.equal(indexed.statistics.channelMessageCounts.get(channel.id), BigInt(own.length));
  }
  const about = {};
  for await (const record of indexed.readMetadata()) {
    Object.assign(about, Object.fromEntries(record.metadata));
  }
  const result = { profile: indexed.header.profile, chunks: indexed.chunkIndexes.length, about, topics };
  console.log(JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
}

main();
