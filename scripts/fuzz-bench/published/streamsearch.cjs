// When a held partial match fails and the real one starts inside it, the bytes before that are lost.
const StreamSearch = require('streamsearch');

module.exports = {
  name: 'streamsearch',
  samples: ['<a/>]]>]]><b/>]]>]]>'],
  decoder(_options, { emit }) {
    let frame = '';
    const search = new StreamSearch(']]>]]>', (matched, data, start, end) => {
      if (data) frame += data.toString('latin1', start, end);
      if (!matched) return;
      emit(frame);
      frame = '';
    });
    return { write: (chunk) => search.push(chunk) };
  },
};
