import kafkajs, { type GroupMember, type PartitionAssigner } from 'kafkajs';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;
const NAME = 'wikiflow';

/**
 * Deals a topic's partitions out among the members that fill the same table. Loaders that share a
 * group by accident, such as a laptop's and a server's, so each get the whole topic.
 */
export function byDestination(destination: string): PartitionAssigner {
  return ({ cluster }) => ({
    name: NAME,
    version: 0,
    protocol: ({ topics }) => ({
      name: NAME,
      metadata: MemberMetadata.encode({ version: 0, topics, userData: Buffer.from(destination) }),
    }),
    async assign({ members }) {
      await cluster.addMultipleTargetTopics(members.map(topicOf));
      return members.map((member) => {
        const peers = members
          .filter(({ memberMetadata }) => memberMetadata.equals(member.memberMetadata))
          .map(({ memberId }) => memberId)
          .sort();
        const partitions = cluster
          .findTopicPartitionMetadata(topicOf(member))
          .map(({ partitionId }) => partitionId)
          .filter((partition) => peers[partition % peers.length] === member.memberId);
        const memberAssignment = MemberAssignment.encode({
          version: 0,
          assignment: { [topicOf(member)]: partitions },
          userData: Buffer.alloc(0),
        });
        return { memberId: member.memberId, memberAssignment };
      });
    },
  });
}

function topicOf({ memberMetadata }: GroupMember): string {
  return MemberMetadata.decode(memberMetadata)?.topics[0] ?? '';
}
