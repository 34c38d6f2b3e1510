export default { title: 'Nature', cleanUrls: false, head: [['link', { rel: 'icon', href: 'data:,' }]] };
