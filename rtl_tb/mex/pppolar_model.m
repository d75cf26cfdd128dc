classdef pppolar_model
% PPPOLAR_MODEL  A code and its bit-accurate decoder. A frame is a column, and a positive LLR means 0.
%   model = pppolar_model(config, overrides) takes a YAML file or a built-in example's name, and 'key=value; key=value'.
%   Run PPPOLAR_BUILD once first.
  properties (SetAccess = private)
    payload_bits
    sent_bits
    segments
  end
  properties (Access = private)
    handle
  end
  methods
    function model = pppolar_model(config, overrides)
      if nargin < 1, config = ''; end
      if nargin < 2, overrides = ''; end
      if isa(config, 'string'), config = char(config); end
      if isa(overrides, 'string'), overrides = char(overrides); end
      [number, model.payload_bits, model.sent_bits, model.segments] = pppolar_mex('open', config, overrides);
      model.handle = struct('number', number, 'closer', onCleanup(@() pppolar_mex('close', number)));
    end

    function sent = encode(model, payloads)
      % The sent bits of each payload.
      sent = model.call('encode', payloads);
    end

    function words = quantise(model, llrs)
      % The word that each real LLR arrives as at the hardware's input.
      words = model.call('quantise', llrs);
    end

    function result = decode(model, llrs)
      % Decodes real LLRs, on all cores. Each field of the result has a column a frame.
      if ~isfloat(llrs)
        error('pppolar:error', 'LLRs are double or single: convert them, or give input words to decode_words');
      end
      result = model.decoded('decode', llrs);
    end

    function result = decode_words(model, words)
      % As decode, for the signed words at the hardware's input.
      result = model.decoded('decode_words', words);
    end
  end
  methods (Access = private)
    function varargout = call(model, job, values)
      if isnumeric(values) || islogical(values), values = full(double(values)); end
      [varargout{1:nargout}] = pppolar_mex(job, model.handle.number, values);
    end

    function result = decoded(model, job, values)
      [payload, fields] = model.call(job, values);
      result = struct('payload', payload, 'crc', fields(1:2, :) == 1, 'stopped_early', fields(3, :) == 1, ...
                      'metrics', fields(4:5, :), 'cycles', fields(6, :), ...
                      'segment_crc', mod(floor(fields(7, :) ./ 2 .^ (0:model.segments - 1)'), 2) == 1);
    end
  end
end
